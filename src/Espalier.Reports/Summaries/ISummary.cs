using System.Text.Json;

namespace Espalier.Reports.Summaries;

/// <summary>What one kind of result has to tell, to people and as JSON.</summary>
internal interface ISummary
{
    SolveStatus Status { get; }

    /// <summary>Those of reading the input, and then those of the work.</summary>
    IReadOnlyList<string> Warnings { get; }

    IEnumerable<string> Lines();

    /// <summary>Writes the properties of the one object.</summary>
    void WriteJson(Utf8JsonWriter json);
}
