namespace Espalier.Formats.Solutions;

/// <summary>One way to write a stream of solutions.</summary>
internal interface ISolutionFormat
{
    /// <summary>The most solutions that one file can hold.</summary>
    long Capacity => long.MaxValue;

    /// <summary>The number of decimals that coordinates are rounded to, or null if they keep every digit.</summary>
    int? Decimals { get; }

    void Write(Embedding solution);

    void Finish();
}
