using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>The kinds of thing that a cell of a table can hold.</summary>
internal static class Cells
{
    /// <summary>Whether this is one of the ways in which people and programs write that there is no value.</summary>
    public static bool IsUnknown(string cell) =>
        cell.ToUpperInvariant() is "" or "NAN" or "-NAN" or "NA" or "N/A" or "#N/A" or "N.A." or "<NA>" or "NULL"
            or "NONE" or "MISSING" or "-" or "--" or "---" or "–" or "—" or "?" or "."
            or "INF" or "+INF" or "INFINITY" or "∞";

    /// <inheritdoc cref="IsUnknown(string)"/>
    public static bool IsUnknown(ReadOnlySpan<byte> cell) =>
        cell.IsEmpty || cell.SequenceEqual("nan"u8) || cell.SequenceEqual("NaN"u8) || IsUnknown(Decoding.ToText(cell));

    /// <summary>Whether this is a number under some decimal mark.</summary>
    public static bool IsNumber(string cell) =>
        Numbers.TryParse(cell, out double _)
        || (DigitGroups.WithoutBlanks(cell).Replace(",", "") is string plain
            && plain.Length < cell.Length
            && Numbers.TryParse(plain, out double _));

    /// <summary>Whether this is a number, with or without a unit.</summary>
    public static bool IsLength(string cell) =>
        IsNumber(cell) || (LengthUnits.Split(cell) is (string number, _) && IsNumber(number));

    public static bool IsLengthOrUnknown(string cell) => IsLength(cell) || IsUnknown(cell);

    public static bool IsName(string cell) => !IsLengthOrUnknown(cell);

    public static bool IsWhole(string cell) => Numbers.TryParse(cell, out int _);

    /// <summary>Whether a vertex could be called so: anything but a gap, or a number with a fraction.</summary>
    public static bool CanBeId(string cell) =>
        cell.Length > 0 && (ValueOf(cell) is not double number || double.IsInteger(number));

    /// <summary>The number in a cell, without its unit, and taking a comma for the decimal mark.</summary>
    public static double? ValueOf(string cell)
    {
        string number = DigitGroups.WithoutBlanks(LengthUnits.Split(cell)?.Number ?? cell);
        return Numbers.TryParse(number.Replace(',', '.'), out double value) ? value : null;
    }
}
