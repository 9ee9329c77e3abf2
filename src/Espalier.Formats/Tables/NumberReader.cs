using System.Runtime.CompilerServices;
using System.Text;
using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>Reads the numbers of one table, and makes sure that a comma or a point can mean only one thing.</summary>
internal sealed class NumberReader(TableReader table, DecimalMark mark)
{
    private const string Remedy = "say which is the decimal mark with --decimal point or --decimal comma";

    /// <summary>Tables with these delimiters come from spreadsheets, which group digits as their locale does.</summary>
    private readonly ThousandsDoubt? thousands =
        mark == DecimalMark.Detect && table is { Delimiter: ';' or '\t', IsWorksheet: false } ? new() : null;

    private int firstPointLine;
    private (int Line, string Text)? firstComma;
    private bool commaIsDecimal = table.Delimiter == ';';

    /// <summary>Whether one more plain decimal would tell nothing new of the table's marks.</summary>
    public bool HasSettledOnPoint => firstPointLine > 0 && thousands is null;

    public double Read(ReadOnlySpan<byte> field) => TryRead(field, out double value) ? value : throw NotANumber(field);

    /// <summary>Reads a field, whose value with a decimal point may have been <paramref name="parsed"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> field, out double value, double parsed = double.NaN)
    {
        value = parsed;
        if (mark != DecimalMark.Comma && (!double.IsNaN(parsed) || Numbers.TryParse(field, out value)))
        {
            if (firstPointLine == 0 && field.Contains((byte)'.'))
            {
                firstPointLine = table.Line;
            }
        }
        else if (!TryReadLocal(field, out value))
        {
            return false;
        }

        thousands?.Observe(field, value, table.Line);
        return true;
    }

    public double ReadCoordinate(ReadOnlySpan<byte> field)
    {
        double value = Read(field);
        return Coordinates.IsInRange(value) ? value : throw table.Error(Coordinates.TooLarge);
    }

    /// <summary>Refuses the table if its commas or points, now that all are seen, may be grouping thousands.</summary>
    public void Finish()
    {
        if (firstComma is (int line, string text) && (firstPointLine > 0 || !commaIsDecimal))
        {
            throw table.Error(line, firstPointLine > 0
                ? $"{text} has a comma, but line {firstPointLine} has a point; {Remedy}"
                : $"the comma in {text} may be a decimal mark or may group thousands; {Remedy}");
        }

        if (thousands?.Doubt is (int at, string doubt))
        {
            throw table.Error(at, $"{doubt}; {Remedy}");
        }
    }

    public InputException NotANumber(ReadOnlySpan<byte> field)
    {
        string text = Decoding.ToText(field);
        bool mayBeGrouped =
            mark == DecimalMark.Detect && Numbers.TryParse(text.Replace(",", "").Replace(".", ""), out double _);
        return table.Error(field.IsEmpty
            ? "a number is missing"
            : $"{Decoding.Quote(field)} is not a finite number{(mayBeGrouped ? $"; {Remedy}" : "")}");
    }

    private bool TryReadLocal(ReadOnlySpan<byte> field, out double value)
    {
        if (field.IndexOfAny((byte)' ', (byte)'\'', (byte)0xE2) > 0
            && Encoding.UTF8.GetBytes(DigitGroups.WithoutBlanks(Decoding.ToText(field))) is byte[] plain
            && plain.Length < field.Length)
        {
            return TryRead(plain, out value);
        }

        return mark == DecimalMark.Detect ? TryReadWithComma(field, out value) : TryReadGrouped(field, out value);
    }

    private bool TryReadWithComma(ReadOnlySpan<byte> field, out double value)
    {
        if (!Numbers.TryParse(field, out value, decimalComma: true))
        {
            return false;
        }

        firstComma ??= (table.Line, Decoding.Quote(field));
        commaIsDecimal = commaIsDecimal || !DigitGroups.IsGrouped(Decoding.ToText(field), ',');
        return true;
    }

    private bool TryReadGrouped(ReadOnlySpan<byte> field, out double value)
    {
        (char decimalMark, char separator) = mark == DecimalMark.Point ? ('.', ',') : (',', '.');
        string[] parts = Decoding.ToText(field).Split(decimalMark, 2);
        if (parts[0].Contains(separator) && DigitGroups.IsGrouped(parts[0], separator))
        {
            parts[0] = parts[0].Replace(separator.ToString(), "");
        }

        value = 0;
        return !parts[0].Contains(separator)
            && Numbers.TryParse(Encoding.UTF8.GetBytes(string.Join('.', parts)), out value);
    }
}
