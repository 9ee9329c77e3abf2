using System.Runtime.CompilerServices;
using System.Text;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;
using Espalier.Numerics;

namespace Espalier.Formats.Distances;

/// <summary>Reads the cells of one table as lengths, and makes sure that they are all in one unit.</summary>
internal sealed class LengthReader(TableReader table, Reading reading, RoundingDetector rounding)
{
    private const string Remedy = "write all distances in one unit";

    private readonly NumberReader numbers = new(table, reading.Options.DecimalMark);

    /// <summary>The unit that the header gives to numbers that have none.</summary>
    private readonly string? headerUnit = reading.Unit;

    private (int Line, string Symbol)? firstUnit;
    private int firstBareLine;

    /// <summary>False for a cell which says that the distance is not known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> cell, out double length, double parsed = double.NaN)
    {
        if (cell is not [>= (byte)'0' and <= (byte)'9', ..] && Cells.IsUnknown(cell))
        {
            length = 0;
            return false;
        }

        if (!numbers.TryRead(cell, out length, parsed))
        {
            length = ReadWithUnit(cell);
            return true;
        }

        if (firstBareLine == 0 && length != 0)
        {
            firstBareLine = table.Line;
        }

        rounding.ObserveLength(cell, length);
        return true;
    }

    /// <summary>Takes many cells at once, if all are plain lengths that have been parsed ahead.</summary>
    public bool TryReadAll(in Row row, int first, Span<double> lengths)
    {
        if (firstBareLine == 0 || !numbers.HasSettledOnPoint || row.Parsed.IsEmpty || lengths.IsEmpty)
        {
            return false;
        }

        row.Parsed.Slice(first, lengths.Length).CopyTo(lengths);
        if (!Vectors.AreWithin(lengths, 0, double.MaxValue))
        {
            return false;
        }

        for (int i = 0; i < lengths.Length; i++)
        {
            rounding.ObserveLength(row[first + i], lengths[i]);
        }

        return true;
    }

    /// <summary>Takes the cell of a column of units.</summary>
    public void TakeUnit(string word)
    {
        if (word.Length == 0)
        {
            throw table.Error("the unit is missing");
        }

        Meet(LengthUnits.SymbolOf(word) ?? word);
        firstBareLine = 0;
    }

    public void Finish()
    {
        numbers.Finish();
        if (firstUnit is not (int line, string symbol))
        {
            return;
        }

        if (firstBareLine > 0 && symbol != headerUnit)
        {
            throw table.Error(
                Math.Max(line, firstBareLine),
                $"line {line} is in {symbol}, but line {firstBareLine} has no unit; {Remedy}");
        }

        reading.Unit = symbol;
    }

    private double ReadWithUnit(ReadOnlySpan<byte> cell)
    {
        if (LengthUnits.Split(Decoding.ToText(cell)) is not (string number, string unit))
        {
            throw numbers.NotANumber(cell);
        }

        byte[] digits = Encoding.UTF8.GetBytes(number);
        if (!numbers.TryRead(digits, out double length))
        {
            throw table.Error($"{Decoding.Quote(cell)} is not one number with one unit; {Remedy}");
        }

        Meet(unit);
        rounding.ObserveLength(digits, length);
        return length;
    }

    private void Meet(string symbol)
    {
        (int line, string first) = firstUnit ??= (table.Line, symbol);
        if (symbol != first)
        {
            throw table.Error($"this distance is in {symbol}, but that on line {line} is in {first}; {Remedy}");
        }
    }
}
