namespace Espalier.Formats.Solutions;

/// <summary>One way to write a stream of solutions.</summary>
internal interface ISolutionFormat
{
    /// <summary>The most solutions that one file can hold.</summary>
    long Capacity => long.MaxValue;

    void Write(Embedding solution);

    void Finish();
}
