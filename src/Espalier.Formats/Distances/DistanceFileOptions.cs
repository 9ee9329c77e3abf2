namespace Espalier.Formats;

/// <summary>What a file or an array of distances does not say about itself.</summary>
public sealed record DistanceFileOptions
{
    /// <summary>The dimension of the instance. The default is 3.</summary>
    public int Dimension { get; init; } = 3;

    /// <summary>The layout, for a file that leaves it in doubt.</summary>
    public DistanceLayout Layout { get; init; }

    /// <summary>The names of a list's columns, such as <c>i j lower upper ignore</c>; null to work them out.</summary>
    public string? Columns { get; init; }

    /// <summary>An ASCII character that separates fields as blanks do; null to work out the delimiter.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark, for a file that leaves it in doubt.</summary>
    public DecimalMark DecimalMark { get; init; }

    /// <summary>Whether a zero off the diagonal of a matrix means that the distance is not known.</summary>
    public bool ZeroMeansUnknown { get; init; }

    /// <summary>Whether a row that starts like <c>#1</c> is data and not a comment; null to work that out.</summary>
    public bool? HashStartsName { get; init; }

    /// <summary>The sheet to read from a workbook that has several.</summary>
    public string? Sheet { get; init; }

    /// <summary>Predicted contacts that are less likely than this are left out. The default is 0.5.</summary>
    public double MinProbability { get; init; } = 0.5;

    /// <summary>The most threads that parse a large file, or null for all cores.</summary>
    public int? Threads { get; init; }

    /// <summary>Receives remarks on what was skipped or assumed.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>Whether standard deviations, and repeated or negative readings, are taken for a best fit.</summary>
    public bool IsForFit { get; init; }

    /// <summary>Ends the reading of a file with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }
}
