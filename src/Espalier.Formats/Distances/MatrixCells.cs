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

    public EdgeCollector Edges { get; } = new(reading, estimate, edgesPerLine: 0);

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
            Edges.Add(new Edge(row, column, length), line);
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

        Edges.Add(isLowerBound ? new(row, column, length, double.PositiveInfinity) : new(row, column, 0, length), line);
    }
}
