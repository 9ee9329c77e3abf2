using Espalier.Reports;

namespace Espalier.Native;

/// <summary>What a job that is done holds: its outputs by name, and what a later job may need of it.</summary>
internal sealed class Answer
{
    public Answer()
    {
    }

    public Answer(Summary summary)
    {
        Summary = summary;
        Outputs["json"] = new Output(summary.ToJson());
        Outputs["text"] = new Output(summary.ToString());
        Outputs["warnings"] = Output.OfStrings(summary.Warnings);
    }

    public Dictionary<string, Output> Outputs { get; } = [];

    public Summary? Summary { get; }

    /// <summary>Writes the coordinates to a path, and returns any warning. Null if there are none.</summary>
    public Func<string, string?>? Write { get; set; }
}
