using System.Runtime.CompilerServices;

namespace Espalier.Formats.Distances;

/// <summary>Makes an instance of numbers that have no text, from a program or a NumPy file. NaN is unknown.</summary>
/// <param name="reading">The account of the array.</param>
/// <param name="estimate">A little more than the number of edges.</param>
internal sealed class ArrayReader(Reading reading, long estimate)
{
    private readonly MatrixCells cells = new(reading, estimate);
    private Tally missing;
    private Tally weightless;

    public EdgeCollector Edges => cells.Edges;

    /// <summary>Says that <see cref="AddRow"/> will be given each row of a square in turn.</summary>
    public void ExpectSquare(int size, bool hasSigmas = false)
    {
        bool areBounds = reading.Options.Layout == DistanceLayout.BoundsMatrix;
        reading.Describe(
            areBounds ? DistanceLayout.BoundsMatrix : DistanceLayout.Matrix,
            areBounds ? "a matrix of bounds" : "a square matrix");
        if (!hasSigmas)
        {
            // Pairing off the halves would change the order of the edges, which that of the sigmas must follow.
            cells.ExpectSquare(size);
        }
    }

    /// <summary>Takes a row from some column on, and changes it. Infinity is unknown too.</summary>
    public void AddRow(int row, int firstColumn, Span<double> lengths, ReadOnlySpan<double> sigmas = default)
    {
        foreach (ref double length in lengths)
        {
            if (double.IsPositiveInfinity(length))
            {
                length = double.NaN;
            }

            Observe(length);
        }

        if (sigmas.IsEmpty)
        {
            cells.AddRow(row, firstColumn, lengths, line: 0);
            return;
        }

        for (int i = 0; i < lengths.Length; i++)
        {
            int column = firstColumn + i;
            if (!double.IsNaN(lengths[i]) && (row == column || HasWeight(sigmas[i])))
            {
                cells.Add(row, column, lengths[i], line: 0);
                WeighLast(sigmas[i]);
            }
        }
    }

    /// <summary>Takes a row of a list, either of whose bounds may be unknown.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Edge edge, double? sigma = null)
    {
        (int u, int v, double lower, double upper) = edge;
        if (IsMissing(lower, upper) || (sigma is double given && !HasWeight(given)))
        {
            return;
        }

        Observe(lower);
        if (upper != lower)
        {
            Observe(upper);
        }

        edge = new Edge(u, v, double.IsNaN(lower) ? 0 : lower, double.IsNaN(upper) ? double.PositiveInfinity : upper);
        if (u == v)
        {
            Edges.AddLoop(u, edge.Lower, line: 0);
            return;
        }

        Edges.Add(edge, line: 0);
        if (sigma is not null)
        {
            WeighLast(sigma.Value);
        }
    }

    /// <summary>Whether a row of a list has no distance, and is counted as left out for that.</summary>
    public bool IsMissing(double lower, double upper)
    {
        bool isMissing = !(lower < double.PositiveInfinity) && !(upper < double.PositiveInfinity);
        if (isMissing)
        {
            missing.Add(line: 0);
        }

        return isMissing;
    }

    /// <inheritdoc cref="EdgeCollector.ToInstance"/>
    public Instance ToInstance(VertexIds ids, int[]? positions = null)
    {
        reading.LeaveOut(missing, "row", "with no distance");
        if (weightless.Count > 0)
        {
            reading.LeftOut.Add($"{Wording.Count(weightless.Count, "distance")} with a weight of 0");
        }

        return cells.ToInstance(ids, positions);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Observe(double length)
    {
        if (double.IsFinite(length))
        {
            Edges.Rounding.ObserveLength(length);
        }
    }

    private bool HasWeight(double sigma)
    {
        if (double.IsPositiveInfinity(sigma))
        {
            weightless.Add(line: 0);
            return false;
        }

        return true;
    }

    /// <summary>Gives a standard deviation to the edge that has just been added, if any has.</summary>
    private void WeighLast(double sigma)
    {
        List<double> sigmas = Edges.Sigmas ??= [];
        if (sigmas.Count == Edges.Count)
        {
            return;
        }

        Edge edge = Edges.Last;
        if (!edge.IsExact || !SigmaColumn.IsInRange(sigma))
        {
            string pair = $"between {reading.Ids![edge.U]} and {reading.Ids[edge.V]}";
            throw reading.Error(0, edge.IsExact
                ? $"a standard deviation must be a positive number within range, not {sigma} as {pair}"
                : $"an interval, as {pair}, cannot have a standard deviation");
        }

        sigmas.Add(sigma);
    }
}
