using System.Runtime.CompilerServices;

namespace Espalier.Formats.Distances;

/// <summary>Turns the known cells of a matrix into edges, whether they come from text or from an array.</summary>
internal sealed class MatrixCells(Reading reading, long estimate)
{
    public const string FullDiagonal =
        "this is a square matrix, but its diagonal is not zero; turn similarities or correlations into distances "
        + "first, or if rows and columns are different points, give them names and add --layout table";

    private readonly bool areBounds = reading.Options.Layout == DistanceLayout.BoundsMatrix;
    private bool hasWarnedOfZero;
    private MatrixHalves? halves;

    public EdgeCollector Edges { get; } = new(reading, estimate, edgesPerLine: 0);

    /// <summary>Room for the edges of a symmetric square, and for sorting them.</summary>
    public static long EstimateForSquare(long width) => (long)(0.6 * width * width);

    /// <summary>Says that the cells are those of a square, row by row.</summary>
    public void ExpectSquare(int width) =>
        halves = areBounds ? null : new MatrixHalves(Edges, width, reading.Options.IsForFit);

    /// <inheritdoc cref="EdgeCollector.ToInstance"/>
    public Instance ToInstance(VertexIds ids, int[]? positions = null)
    {
        halves?.Finish();
        return Edges.ToInstance(ids, null, positions);
    }

    /// <summary>Takes the cells of a row from some column on, with NaN for those that are not known.</summary>
    public void AddRow(int row, int firstColumn, ReadOnlySpan<double> lengths, int line)
    {
        if (firstColumn == 0 && halves?.TryAddPlainRow(row, lengths, line) == true)
        {
            return;
        }

        for (int i = 0; i < lengths.Length; i++)
        {
            if (!double.IsNaN(lengths[i]))
            {
                Add(row, firstColumn + i, lengths[i], line);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, double length, int line)
    {
        if (row == column)
        {
            Edges.AddLoop(row, length, line);
        }
        else if (length == 0 || areBounds)
        {
            AddZeroOrBound(row, column, length, line);
        }
        else
        {
            AddExact(row, column, length, line);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddExact(int row, int column, double length, int line)
    {
        if (halves is null)
        {
            Edges.Add(new Edge(row, column, length), line);
        }
        else
        {
            halves.Add(row, column, length, line);
        }
    }

    private void AddZeroOrBound(int row, int column, double length, int line)
    {
        bool isLowerBound = areBounds && row > column;
        if (length == 0 && (isLowerBound || reading.Options.ZeroMeansUnknown))
        {
            return;
        }

        if (length == 0 && !hasWarnedOfZero)
        {
            hasWarnedOfZero = true;
            reading.Warn(
                line, "a 0 off the diagonal is taken as a distance of zero; if it means unknown, add --zero-unknown");
        }

        if (areBounds)
        {
            (double lower, double upper) = isLowerBound ? (length, double.PositiveInfinity) : (0, length);
            Edges.Add(new Edge(row, column, lower, upper), line);
        }
        else
        {
            AddExact(row, column, 0, line);
        }
    }
}
