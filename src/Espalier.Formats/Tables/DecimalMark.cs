namespace Espalier.Formats;

/// <summary>What stands between the whole part of a number and its fraction.</summary>
public enum DecimalMark
{
    /// <summary>Whichever the file uses. A file that leaves this in doubt is refused.</summary>
    Detect,

    /// <summary>A point. Commas group thousands.</summary>
    Point,

    /// <summary>A comma. Points group thousands.</summary>
    Comma,
}
