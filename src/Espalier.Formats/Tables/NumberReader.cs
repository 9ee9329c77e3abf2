using System.Text;
using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>Reads the numbers of one table, and makes sure that a comma in them can mean only one thing.</summary>
internal sealed class NumberReader(TableReader table, DecimalMark mark)
{
    private const string Remedy = "say which is the decimal mark with --decimal point or --decimal comma";

    private int firstPointLine;
    private (int Line, string Text)? firstComma;
    private bool commaIsDecimal = table.Delimiter == ';';

    /// <summary>Whether a sample field is a number under some decimal mark.</summary>
    public static bool LooksLikeNumber(string field) =>
        Numbers.TryParse(field, out double _)
        || (field.Contains(',') && Numbers.TryParse(field.Replace(",", ""), out double _));

    public double Read(ReadOnlySpan<byte> field)
    {
        if (mark != DecimalMark.Comma && Numbers.TryParse(field, out double value))
        {
            if (firstPointLine == 0 && field.Contains((byte)'.'))
            {
                firstPointLine = table.Line;
            }

            return value;
        }

        return mark == DecimalMark.Detect ? ReadWithComma(field) : ReadGrouped(field);
    }

    public double ReadCoordinate(ReadOnlySpan<byte> field)
    {
        double value = Read(field);
        return Coordinates.IsInRange(value) ? value : throw table.Error(Coordinates.TooLarge);
    }

    /// <summary>Refuses the table if its commas, now that all are seen, may be grouping thousands.</summary>
    public void Finish()
    {
        if (firstComma is (int line, string text) && (firstPointLine > 0 || !commaIsDecimal))
        {
            throw table.Error(line, firstPointLine > 0
                ? $"{text} has a comma, but line {firstPointLine} has a point; {Remedy}"
                : $"the comma in {text} may be a decimal mark or may group thousands; {Remedy}");
        }
    }

    private static bool IsGrouped(string whole, char separator) =>
        whole.TrimStart('-', '+').Split(separator) is [{ Length: >= 1 and <= 3 } first, .. string[] rest]
        && first[0] != '0'
        && Array.TrueForAll(rest, group => group.Length == 3);

    private double ReadWithComma(ReadOnlySpan<byte> field)
    {
        if (!Numbers.TryParse(field, out double value, decimalComma: true))
        {
            throw NotANumber(
                field, field.Contains((byte)',') && LooksLikeNumber(Decoding.ToText(field)) ? $"; {Remedy}" : "");
        }

        firstComma ??= (table.Line, Decoding.Quote(field));
        commaIsDecimal = commaIsDecimal || !IsGrouped(Decoding.ToText(field), ',');
        return value;
    }

    private double ReadGrouped(ReadOnlySpan<byte> field)
    {
        (char decimalMark, char separator) = mark == DecimalMark.Point ? ('.', ',') : (',', '.');
        string[] parts = Decoding.ToText(field).Split(decimalMark, 2);
        if (parts[0].Contains(separator) && IsGrouped(parts[0], separator))
        {
            parts[0] = parts[0].Replace(separator.ToString(), "");
        }

        return
            !parts[0].Contains(separator)
            && Numbers.TryParse(Encoding.UTF8.GetBytes(string.Join('.', parts)), out double value)
            ? value
            : throw NotANumber(field, "");
    }

    private InputException NotANumber(ReadOnlySpan<byte> field, string remedy) =>
        table.Error(field.IsEmpty ? "a number is missing" : $"{Decoding.Quote(field)} is not a finite number{remedy}");
}
