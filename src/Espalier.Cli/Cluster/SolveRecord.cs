using System.Numerics;
using System.Text.Json;
using Espalier.Reports.Summaries;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Cli.Cluster;

/// <summary>
/// The summary in the record of a shard of <c>solve</c>: what <c>--json</c> prints, and under <c>search</c> the facts
/// that merge adds up.
/// </summary>
internal static class SolveRecord
{
    /// <summary>Over three months. The times of all shards must add up to a <see cref="TimeSpan"/>.</summary>
    private const double MaxSeconds = 9e6;

    private const string UnprovenWarning =
        "a shard is from a release that could miss solutions among close, flat or rounded points; "
        + "run it again to be sure that none is missing";

    /// <summary>The names are stored, so they stay whatever becomes of the members.</summary>
    private static readonly (Ending Ending, string Name)[] Endings =
    [
        (Ending.Exhausted, "exhausted"), (Ending.Satisfied, "satisfied"), (Ending.Reflected, "reflected"),
        (Ending.GaveUp, "gave_up"), (Ending.Declined, "declined"), (Ending.OutOfTime, "out_of_time"),
        (Ending.Interrupted, "interrupted"),
    ];

    public static void Write(Utf8JsonWriter json, SolveResult result)
    {
        SearchReport report = result.Report;
        new SolveSummary(result).WriteJson(json);
        json.WriteStartObject("search");
        json.WriteString("ending", Endings.Single(entry => entry.Ending == report.Ending).Name);
        json.WriteNumber("doubts", report.Doubts);
        json.WriteBoolean("blurred", report.IsBlurred);
        json.WriteBoolean("tolerance_left", report.HasToleranceLeft);
        json.WriteString("contradiction", report.Contradiction?.Sentence);
        json.WriteObjects("contradicting", report.Contradiction?.Pairs ?? [], pair =>
        {
            json.WriteString("i", pair.U);
            json.WriteString("j", pair.V);
        });
        json.WriteString("remark", report.Remark);
        if (report.Obstacle is Obstacle obstacle)
        {
            json.WriteStartObject("obstacle");
            json.WriteNumber("depth", obstacle.Depth);
            json.WriteNumber("violation", obstacle.Violation);
            json.WriteString("description", obstacle.Description);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    public static bool HasSolution(ShardRecord record) => record.FromSummary(json => Text(json, "solutions") != "0");

    /// <summary>Reads a summary back, apart from what needs the coordinates.</summary>
    public static SolveOutcome Read(JsonElement json, Instance instance, SolverOptions asked)
    {
        bool hasFacts = json.TryGetProperty("search", out JsonElement search);
        SearchReport report = (hasFacts ? ReadFacts(search) : InferFacts(json)) with
        {
            Solutions = BigInteger.Parse(Text(json, "solutions") ?? "", null),
            Order = Enum.GetValues<VertexOrder>().Single(order => SolveSummary.NameOf(order) == Text(json, "order")),
            OrderDefect = Text(json, "order_defect"),
            Ambiguous = AmbiguitySummary.Read(json, instance),
            NodesPerLevel = json.TryGetProperty("nodes_per_level", out JsonElement nodes)
                ? [.. nodes.EnumerateArray().Select(node => node.GetInt64())]
                : null,
        };
        List<string> warnings =
            [.. json.GetProperty("warnings").EnumerateArray().Select(text => text.GetString() ?? "")];
        if (!hasFacts && json.GetProperty("complete").GetBoolean())
        {
            warnings.Add(UnprovenWarning);
        }

        return new SolveOutcome(instance, asked, report)
        {
            Tolerance = Number(json, "tolerance"),
            IsToleranceRelaxed = json.GetProperty("tolerance_relaxed").GetBoolean(),
            Residuals = new Residuals(Number(json, "max_error"), Number(json, "mean_error")),
            HasPreferredHand = json.GetProperty("natural_hand").GetBoolean(),
            Warnings = warnings,
            Elapsed = TimeSpan.FromSeconds(Math.Clamp(Number(json, "seconds"), 0, MaxSeconds)),
        };
    }

    private static SearchReport ReadFacts(JsonElement search) =>
        new(Endings.Single(entry => entry.Name == Text(search, "ending")).Ending)
        {
            Doubts = search.GetProperty("doubts").GetInt64(),
            IsBlurred = search.GetProperty("blurred").GetBoolean(),
            HasToleranceLeft = search.GetProperty("tolerance_left").GetBoolean(),
            Contradiction = ReadContradiction(search),
            Remark = Text(search, "remark"),
            Obstacle = search.TryGetProperty("obstacle", out JsonElement obstacle)
                ? new Obstacle(
                    obstacle.GetProperty("depth").GetInt32(),
                    Number(obstacle, "violation"),
                    Text(obstacle, "description") ?? "")
                : null,
        };

    private static Contradiction? ReadContradiction(JsonElement search)
    {
        IEnumerable<JsonElement> pairs =
            search.TryGetProperty("contradicting", out JsonElement listed) ? [.. listed.EnumerateArray()] : [];
        return Text(search, "contradiction") is string sentence
            ? new Contradiction(sentence, [.. pairs.Select(pair => (Text(pair, "i") ?? "", Text(pair, "j") ?? ""))])
            : null;
    }

    /// <summary>The first release stored only its verdict.</summary>
    private static SearchReport InferFacts(JsonElement json) =>
        (Text(json, "status"), json.GetProperty("complete").GetBoolean()) switch
        {
            ("infeasible", _) => new(Ending.Declined)
            {
                Contradiction = Text(json, "message") is string message
                    ? new Contradiction(message.Replace(SolveSummary.FitHint, "", StringComparison.Ordinal), [])
                    : null,
            },
            (_, true) => new(Ending.Exhausted),
            ("solved", _) => new(Ending.Satisfied),
            _ => new(Ending.GaveUp),
        };

    private static string? Text(JsonElement json, string name) => json.GetProperty(name).GetString();

    private static double Number(JsonElement json, string name) =>
        json.GetProperty(name) is { ValueKind: JsonValueKind.Number } value ? value.GetDouble() : 0;
}
