namespace Espalier.Formats.Tables;

/// <summary>What the caller knows of how a table is written. The rest is worked out.</summary>
internal readonly record struct TableDialect
{
    /// <summary>With this, it and blanks separate the fields.</summary>
    public char? Separator { get; init; }

    public DecimalMark DecimalMark { get; init; }

    /// <summary>Whether a row that starts with the mark of a comment, as in #1, is data.</summary>
    public bool? MarksStartNames { get; init; }

    /// <summary>Whether the table may be a PHYLIP matrix, whose rows run on over several lines.</summary>
    public bool MayWrap { get; init; }
}
