using System.Numerics;
using System.Text.Json;
using Espalier.Cli.Shell;
using Espalier.Formats.Distances;
using Espalier.Runs;

namespace Espalier.Cli.Summaries;

/// <summary>What <c>solve</c> tells of a run, to people and as JSON.</summary>
internal sealed record SolveSummary(Instance Instance, SolverOptions Asked, SearchReport Report)
{
    public const string FitHint = " If the distances are noisy, --best-fit fits them as well as it can.";

    public SolveStatus Status => Verdict.Status;

    public string Message => Verdict.Message + DimensionHint.Of(Report) + (SuggestsFit ? FitHint : "");

    public BigInteger Solutions => Report.Solutions;

    public bool IsComplete => Verdict.IsComplete;

    public Embedding? First { get; init; }

    public double Tolerance { get; init; }

    public bool IsToleranceRelaxed { get; init; }

    public Residuals Residuals { get; init; }

    public bool HasNaturalHand { get; init; }

    public VertexOrder Order => Report.Order;

    public string? OrderDefect => Report.OrderDefect;

    public IReadOnlyList<long>? NodesPerLevel =>
        Asked.Method == SolverMethod.BranchAndPrune ? Report.NodesPerLevel : null;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double Seconds { get; init; }

    public bool HasWritten { get; init; }

    public MisfitSummary? Misfit { get; init; }

    /// <summary>How the distances were read, if that is to be told.</summary>
    public Reading? Reading { get; init; }

    public int ExitCode => Status switch
    {
        SolveStatus.Solved or SolveStatus.Fitted => Shell.ExitCode.Success,
        SolveStatus.Infeasible => Shell.ExitCode.Infeasible,
        SolveStatus.Undecided => Shell.ExitCode.Undecided,
        _ => Shell.ExitCode.Interrupted,
    };

    private Verdict Verdict => Verdict.Of(Asked, Report);

    private bool SuggestsFit => Status == SolveStatus.Infeasible
        || (Report is { Ending: Ending.GaveUp, Solutions.IsZero: true } && Asked.Shard.Count == 1);

    public static SolveSummary Of(Instance instance, SolverOptions asked, SolveResult result) =>
        new(instance, asked, result.Report)
        {
            First = result.First,
            Tolerance = result.Tolerance,
            IsToleranceRelaxed = result.IsToleranceRelaxed,
            Residuals = new Residuals(result.MaxError, result.MeanError),
            HasNaturalHand = result.HasPreferredHand,
            Warnings = result.Warnings,
            Seconds = result.Elapsed.TotalSeconds,
            Misfit = MisfitSummary.Of(instance, asked, result),
        };

    public static string NameOf(SolveStatus status) => status switch
    {
        SolveStatus.Solved => "solved",
        SolveStatus.Fitted => "fitted",
        SolveStatus.Infeasible => "infeasible",
        SolveStatus.Undecided => "undecided",
        _ => "interrupted",
    };

    public static string NameOf(VertexOrder order) => order switch
    {
        VertexOrder.Dmdgp => "dmdgp",
        VertexOrder.Ddgp => "ddgp",
        VertexOrder.Reordered => "reordered",
        _ => "none",
    };

    public void Show(Terminal terminal, bool asJson, string? target)
    {
        if (asJson)
        {
            terminal.PrintJson(WriteJson);
            return;
        }

        if (Asked.CountOnly && IsComplete)
        {
            terminal.Print(Solutions.ToString(null, null));
        }

        foreach (string line in Lines(target))
        {
            terminal.Say(line);
        }
    }

    private IEnumerable<string> Lines(string? target)
    {
        yield return $"{NameOf(Status)}: {Message}";
        yield return $"  {InstanceWording.Size(Instance)}; {Wording.Duration(Seconds)}";
        if (Reading is not null)
        {
            yield return $"  {ReadingSummary.Sentence(Reading)}";
        }

        string reason = IsToleranceRelaxed ? $", as the distances are rounded to {Instance.Rounding:0.#e0}" : "";
        string tolerance = ErrorWording.Tolerance(Tolerance, Misfit?.MaxError ?? Residuals.MaxError) + reason;
        string errors = ErrorWording.Errors(Residuals, Tolerance);
        yield return (First is null, Status) switch
        {
            (true, _) => $"  {tolerance}",
            (_, SolveStatus.Fitted) => $"  {errors}",
            _ => $"  {errors}; {tolerance}",
        };
        foreach (string line in Misfit?.Lines() ?? [])
        {
            yield return line;
        }

        foreach (string sentence in AmbiguitySummary.Sentences(Instance, Report.Ambiguous))
        {
            yield return $"  ambiguous: {sentence}";
        }

        if (OrderDefect is not null)
        {
            yield return $"  not a DMDGP order: {OrderDefect}"
                + (Order == VertexOrder.Reordered ? "; searched in another order" : "");
        }

        if (NodesPerLevel is not null)
        {
            yield return $"  {Wording.Count(NodesPerLevel.Sum(), "node")} in the tree, "
                + $"at most {NodesPerLevel.Max():N0} on a level";
        }

        if (HasNaturalHand)
        {
            yield return "  the first solution has the natural hand of a protein; its mirror image fits as well";
        }

        if (HasWritten && target is not (null or "-"))
        {
            yield return $"  wrote {target}";
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("status", NameOf(Status));
        json.WriteString("message", Message);
        json.WriteNumber("vertices", Instance.VertexCount);
        json.WriteNumber("edges", Instance.Edges.Length);
        json.WriteNumber("dimension", Instance.Dimension);
        json.WriteString("order", NameOf(Order));
        json.WriteString("order_defect", OrderDefect);
        json.WriteString("solutions", Solutions.ToString(null, null));
        json.WriteBoolean("complete", IsComplete);
        json.WriteNumber("tolerance", Tolerance);
        json.WriteBoolean("tolerance_relaxed", IsToleranceRelaxed);
        json.WriteNumberOrNull("max_error", First is null ? null : Residuals.MaxError);
        json.WriteNumberOrNull("mean_error", First is null ? null : Residuals.MeanError);
        json.WriteNumber("seconds", Seconds);
        json.WriteBoolean("natural_hand", HasNaturalHand);
        json.WriteString("chirality", First is null ? null : Chirality.Of(First).ToString());
        if (NodesPerLevel is not null)
        {
            json.WriteArray("nodes_per_level", NodesPerLevel, json.WriteNumberValue);
        }

        AmbiguitySummary.Write(json, Instance, Report.Ambiguous);
        Misfit?.WriteJson(json);
        ReadingSummary.Write(json, Reading);
        json.WriteStrings("warnings", [.. Reading?.Warnings ?? [], .. Warnings]);
    }
}
