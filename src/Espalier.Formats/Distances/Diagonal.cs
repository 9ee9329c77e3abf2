using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>What people write on the diagonal of a matrix, and what arithmetic leaves there.</summary>
internal sealed class Diagonal(List<SampleRow> sample)
{
    private const int CellsPerRow = 40;

    private double? typicalLength;

    public static bool IsMark(string cell) =>
        cell is "x" or "X" or "×" or "*" or "\\" or "/" or "•" or "-" or "–" or "—";

    public bool Holds(string cell) =>
        Cells.IsUnknown(cell) || IsMark(cell) || (Cells.ValueOf(cell) is double value && IsAboutZero(value));

    private bool IsAboutZero(double value)
    {
        if (double.IsInteger(value))
        {
            return value == 0;
        }

        typicalLength ??= MedianLength();
        return Math.Abs(value) <= EdgeCollector.NegligibleShare * typicalLength;
    }

    private double MedianLength()
    {
        List<double> lengths = [];
        foreach (SampleRow row in sample)
        {
            foreach (string cell in row.Fields.Take(CellsPerRow))
            {
                if (Cells.ValueOf(cell) is > 0 and double length)
                {
                    lengths.Add(length);
                }
            }
        }

        lengths.Sort();
        return lengths.Count > 0 ? lengths[lengths.Count / 2] : 0;
    }
}
