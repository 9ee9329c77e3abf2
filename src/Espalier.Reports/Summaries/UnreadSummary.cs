using System.Text.Json;

namespace Espalier.Reports.Summaries;

/// <summary>
/// What <c>solve</c> tells when it was stopped while reading. It has the keys of a <see cref="SolveSummary"/>, with
/// null for what only the instance could tell.
/// </summary>
internal sealed record UnreadSummary(string Path, int Dimension, bool WasInterrupted) : ISummary
{
    public SolveStatus Status => WasInterrupted ? SolveStatus.Interrupted : SolveStatus.Undecided;

    public string Message => $"{(WasInterrupted ? "Interrupted" : "The time limit was reached")} while reading.";

    public IReadOnlyList<string> Warnings => [];

    public IEnumerable<string> Lines() => [$"{SolveSummary.NameOf(Status)}: {Message}"];

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("status", SolveSummary.NameOf(Status));
        json.WriteString("message", Message);
        json.WriteNull("vertices");
        json.WriteNull("edges");
        json.WriteNumber("dimension", Dimension);
        json.WriteString("order", SolveSummary.NameOf(VertexOrder.None));
        json.WriteNull("order_defect");
        json.WriteString("solutions", "0");
        json.WriteBoolean("complete", false);
        json.WriteNull("tolerance");
        json.WriteBoolean("tolerance_relaxed", false);
        json.WriteNull("max_error");
        json.WriteNull("mean_error");
        json.WriteNumber("seconds", 0);
        json.WriteBoolean("natural_hand", false);
        json.WriteNull("chirality");
        json.WriteStrings("ambiguous", []);
        ReadingSummary.Write(json, reading: null);
        json.WriteStrings("warnings", []);
    }
}
