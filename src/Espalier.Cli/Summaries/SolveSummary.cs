using System.Numerics;
using System.Text.Json;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Summaries;

/// <summary>What <c>solve</c> tells of a run, to people and as JSON.</summary>
internal sealed record SolveSummary(Instance Instance, SolveStatus Status, string Message)
{
    public BigInteger Solutions { get; init; }

    public bool IsComplete { get; init; }

    public Embedding? First { get; init; }

    public double Tolerance { get; init; }

    public bool IsToleranceRelaxed { get; init; }

    public Residuals Residuals { get; init; }

    public bool HasNaturalHand { get; init; }

    public VertexOrder Order { get; init; }

    public string? OrderDefect { get; init; }

    public IReadOnlyList<long>? NodesPerLevel { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double Seconds { get; init; }

    public bool HasWritten { get; init; }

    public MisfitSummary? Misfit { get; init; }

    public int ExitCode => Status switch
    {
        SolveStatus.Solved or SolveStatus.Fitted => Shell.ExitCode.Success,
        SolveStatus.Infeasible => Shell.ExitCode.Infeasible,
        SolveStatus.Undecided => Shell.ExitCode.Undecided,
        _ => Shell.ExitCode.Interrupted,
    };

    public static SolveSummary Of(Instance instance, SolveResult result) => new(instance, result.Status, result.Message)
    {
        Solutions = result.SolutionCount,
        IsComplete = result.IsComplete,
        First = result.First,
        Tolerance = result.Tolerance,
        IsToleranceRelaxed = result.IsToleranceRelaxed,
        Residuals = new Residuals(result.MaxError, result.MeanError),
        HasNaturalHand = result.HasPreferredHand,
        Order = result.Order,
        OrderDefect = result.OrderDefect,
        NodesPerLevel = result.NodesPerLevel,
        Warnings = result.Warnings,
        Seconds = result.Elapsed.TotalSeconds,
    };

    /// <summary>Reads back what <see cref="WriteJson"/> wrote, apart from what needs the coordinates.</summary>
    public static SolveSummary FromJson(Instance instance, JsonElement json)
    {
        string? Text(string name) => json.GetProperty(name).GetString();
        double Number(string name) =>
            json.GetProperty(name) is { ValueKind: JsonValueKind.Number } value ? value.GetDouble() : 0;

        return new SolveSummary(
            instance,
            Enum.GetValues<SolveStatus>().Single(status => NameOf(status) == Text("status")),
            Text("message") ?? "")
        {
            Solutions = BigInteger.Parse(Text("solutions") ?? "", null),
            IsComplete = json.GetProperty("complete").GetBoolean(),
            Tolerance = Number("tolerance"),
            IsToleranceRelaxed = json.GetProperty("tolerance_relaxed").GetBoolean(),
            Residuals = new Residuals(Number("max_error"), Number("mean_error")),
            HasNaturalHand = json.GetProperty("natural_hand").GetBoolean(),
            Order = Enum.GetValues<VertexOrder>().Single(order => NameOf(order) == Text("order")),
            OrderDefect = Text("order_defect"),
            NodesPerLevel = json.TryGetProperty("nodes_per_level", out JsonElement nodes)
                ? [.. nodes.EnumerateArray().Select(node => node.GetInt64())]
                : null,
            Warnings =
            [
                .. json.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString() ?? ""),
            ],
            Seconds = Number("seconds"),
        };
    }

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

    public void Show(Terminal terminal, bool asJson, string? target, bool isCount)
    {
        if (asJson)
        {
            terminal.PrintJson(WriteJson);
            return;
        }

        if (isCount && IsComplete)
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
        string reason = IsToleranceRelaxed ? ", two units of the last decimal, as the distances are rounded" : "";
        string tolerance = $"tolerance {Tolerance:0.###e0}{reason}";
        string errors = $"largest error {Residuals.MaxError:0.0e0}, mean {Residuals.MeanError:0.0e0}";
        yield return First is null ? $"  {tolerance}"
            : Status == SolveStatus.Fitted ? $"  {errors}"
            : $"  {errors}; {tolerance}";
        foreach (string line in Misfit?.Lines() ?? [])
        {
            yield return line;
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

        Misfit?.WriteJson(json);
        json.WriteArray("warnings", Warnings, json.WriteStringValue);
    }
}
