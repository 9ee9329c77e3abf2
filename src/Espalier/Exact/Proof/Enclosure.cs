using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Exact.Proof;

/// <summary>What became of a vertex that was added to an <see cref="Enclosure"/>.</summary>
internal enum Containment
{
    /// <summary>It is enclosed on the side that was asked for.</summary>
    OneSide,

    /// <summary>It is enclosed on both sides, because that was asked for or the tolerance may flatten it.</summary>
    BothSides,

    /// <summary>No distances within the tolerance give it a place.</summary>
    Impossible,

    /// <summary>The tolerance may flatten its references, or the work has run out. It was not added.</summary>
    Unbounded,
}

/// <summary>
/// Encloses every embedding of one branch whose distances are within the tolerance. It places ascending vertices as
/// the search does, but in <see cref="Affine"/> arithmetic, with the error of each distance as an unknown. A length
/// that then cannot reach its distance rules the branch out, by the branch's own sensitivities.
/// </summary>
/// <param name="instance">The distances.</param>
/// <param name="tolerance">The error that each may have.</param>
/// <param name="budget">Is charged for the work.</param>
internal sealed class Enclosure(Instance instance, double tolerance, WorkBudget budget)
{
    /// <summary>The cost grows with the square of the vertices, and the remainders outgrow the terms.</summary>
    public const int MaxVertices = 80;

    /// <summary>Axes that are known no better than this might change hand.</summary>
    private const double MaxAxisError = 0.5;

    private readonly List<Vertex> vertices = [];
    private readonly Dictionary<(int U, int V), (int Unknown, Affine Square)> squares = [];
    private readonly List<int> added = [];
    private int unknowns;

    public int Count => vertices.Count;

    private int K => instance.Dimension;

    /// <summary>Adds a vertex over its references: K of them, or all before it. The first K must be a clique.</summary>
    /// <param name="v">A vertex later than those so far.</param>
    /// <param name="references">Vertices that it has distances to.</param>
    /// <param name="side">Its <see cref="Orientation"/> to them, or 0 for both sides.</param>
    public Containment Add(int v, ReadOnlySpan<int> references, int side)
    {
        budget.Spend((4L * K + 20) * K * K * (20 + (unknowns + K * K) / 3));
        if (vertices.Count >= MaxVertices || budget.IsExhausted)
        {
            return Containment.Unbounded;
        }

        int unknownsBefore = unknowns;
        var position = new Affine[K];
        Array.Fill(position, Affine.Of(0));
        Containment containment = references.IsEmpty ? Containment.OneSide : Place([.. references, v], side, position);
        if (containment is Containment.OneSide or Containment.BothSides)
        {
            vertices.Add(new Vertex(Array.ConvertAll(position, WithNewUnknown), unknownsBefore));
            added.Add(v);
        }
        else
        {
            ForgetUnknownsFrom(unknownsBefore);
        }

        return containment;
    }

    /// <summary>Takes out a vertex and all after it.</summary>
    public void RemoveFrom(int v)
    {
        int index = added.BinarySearch(v);
        if (index >= 0)
        {
            ForgetUnknownsFrom(vertices[index].UnknownsBefore);
            vertices.RemoveRange(index, added.Count - index);
            added.RemoveRange(index, added.Count - index);
        }
    }

    /// <summary>Whether no embedding of the branch meets a distance between two of its vertices.</summary>
    public bool Refutes(in Edge edge) => Excess(edge).ExcludesZero;

    /// <summary>
    /// The same for several distances that can each be met, but not together. Any weights make a proof, and the
    /// stresses of a failed fit make the strongest.
    /// </summary>
    public bool Refutes(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> stresses)
    {
        var sum = Affine.Of(0);
        for (int i = 0; i < edges.Length; i++)
        {
            sum += stresses[i] / (edges[i].Lower + tolerance) * Excess(edges[i]);
        }

        return sum.ExcludesZero;
    }

    /// <summary>Whether the last vertex can move only by a small share of the branch's extent.</summary>
    public bool HoldsLastFirmly()
    {
        double extent = vertices.Max(vertex => vertex.Position.Sum(x => x.Centre * x.Centre));
        double squaredDisplacement = vertices[^1].Position.Sum(x => x.Radius * x.Radius);
        return squaredDisplacement <= SimplexErrors.MaxDisplacement * SimplexErrors.MaxDisplacement * extent;
    }

    private static Affine Dot(ReadOnlySpan<Affine> a, ReadOnlySpan<Affine> b)
    {
        var sum = Affine.Of(0);
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private static void AddScaled(Span<Affine> target, Affine factor, ReadOnlySpan<Affine> direction)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += factor * direction[i];
        }
    }

    /// <summary>Places the last of some vertices over the others, by the steps of <see cref="Simplex"/>.</summary>
    private Containment Place(int[] corners, int side, Affine[] position)
    {
        int last = corners.Length - 1;
        var local = new Affine[corners.Length][];
        var perHeight = new Affine[corners.Length];
        var axes = new Affine[last - 1][];
        for (int i = 1; i < last; i++)
        {
            Affine square = LocateFoot(corners, i, local, perHeight);
            if (!(square.Min > 0))
            {
                return Containment.Unbounded;
            }

            perHeight[i] = square.Sqrt().Reciprocal();
            Affine[] rest = Difference(corners[i], corners[0]);
            for (int j = 0; j < i - 1; j++)
            {
                AddScaled(rest, -1 * local[i][j], axes[j]);
            }

            axes[i - 1] = Array.ConvertAll(rest, x => x * perHeight[i]);
        }

        Affine squaredHeight = LocateFoot(corners, last, local, perHeight);
        if (squaredHeight.Max < 0)
        {
            return Containment.Impossible;
        }

        if (NormalTo(axes) is not Affine[] normal || !double.IsFinite(squaredHeight.Max))
        {
            return Containment.Unbounded;
        }

        // The root of a small difference is not linear in it, so then only its range is kept.
        bool hasSide = side != 0 && squaredHeight.Min > 0;
        Affine height = hasSide ? side * squaredHeight.Sqrt() : Affine.Of(0, Math.Sqrt(squaredHeight.Max));
        PositionOf(corners[0]).CopyTo(position, 0);
        AddScaled(position, WithNewUnknown(height), normal);
        for (int j = 0; j < axes.Length; j++)
        {
            AddScaled(position, local[last][j], axes[j]);
        }

        return hasSide ? Containment.OneSide : Containment.BothSides;
    }

    /// <summary>
    /// Fills in a corner's coordinates in the flat of those before it, and returns its squared height.
    /// </summary>
    private Affine LocateFoot(int[] corners, int i, Affine[][] local, Affine[] perHeight)
    {
        Affine fromOrigin = SquaredDistance(corners[0], corners[i]);
        Affine[] foot = local[i] = new Affine[i - 1];
        for (int j = 1; j < i; j++)
        {
            Affine product =
                0.5 * (fromOrigin + SquaredDistance(corners[0], corners[j]) - SquaredDistance(corners[j], corners[i]));
            foot[j - 1] = (product - Dot(local[j], foot)) * perHeight[j];
        }

        return fromOrigin - Dot(foot, foot);
    }

    /// <summary>
    /// The unit normal on the positive side; for one of the first K vertices, the next coordinate axis.
    /// </summary>
    private Affine[]? NormalTo(Affine[][] axes)
    {
        if (axes.Length < K - 1)
        {
            return [.. Enumerable.Range(0, K).Select(axis => Affine.Of(axis == axes.Length ? 1 : 0))];
        }

        double[] frame = [.. axes.SelectMany(axis => axis.Select(x => x.Centre)), .. new double[K]];
        Vectors.FindNormal(frame.AsSpan(..^K), frame.AsSpan(^K));
        double[] centre = frame[^K..];
        double sign = Vectors.Determinant(frame, K) < 0 ? -1 : 1;
        Affine[] guess = Array.ConvertAll(centre, x => Affine.Of(sign * x)), normal = [.. guess];
        var squaredLength = Affine.Of(1);
        foreach (Affine[] axis in axes)
        {
            Affine along = Dot(guess, axis);
            AddScaled(normal, -1 * along, axis);
            squaredLength -= along * along;
        }

        double axisError = Math.Sqrt(axes.Sum(axis => axis.Sum(x => x.Radius * x.Radius)));
        if (!(axisError < MaxAxisError && squaredLength.Min > 0))
        {
            return null;
        }

        Affine perLength = squaredLength.Sqrt().Reciprocal();
        return Array.ConvertAll(normal, x => x * perLength);
    }

    /// <summary>The squared length of an edge, less any square that its distance allows.</summary>
    private Affine Excess(in Edge edge)
    {
        Affine[] difference = Difference(edge.U, edge.V);
        bool isInUse = squares.TryGetValue((edge.U, edge.V), out (int, Affine Square) known);
        return Dot(difference, difference) - (isInUse ? known.Square : SquareOf(edge));
    }

    /// <summary>A given distance is known far better than the positions of its ends.</summary>
    private Affine SquaredDistance(int u, int v)
    {
        if (!instance.TryGetEdge(u, v, out Edge edge))
        {
            Affine[] difference = Difference(u, v);
            return Dot(difference, difference);
        }

        if (!squares.TryGetValue((edge.U, edge.V), out (int, Affine Square) known))
        {
            known = squares[(edge.U, edge.V)] = (unknowns, WithNewUnknown(SquareOf(edge)));
        }

        return known.Square;
    }

    private Affine SquareOf(in Edge edge)
    {
        double min = Math.Max(edge.Lower - tolerance, 0), max = edge.Upper + tolerance;
        return Affine.Of(0.5 * (max * max + min * min), 0.5 * (max - min) * (max + min));
    }

    private Affine[] PositionOf(int v) => vertices[added.BinarySearch(v)].Position;

    private Affine[] Difference(int v, int u) => [.. PositionOf(v).Zip(PositionOf(u), (a, b) => a - b)];

    private Affine WithNewUnknown(Affine number) => number.WithUnknown(unknowns++);

    private void ForgetUnknownsFrom(int number)
    {
        unknowns = number;
        foreach (((int, int) ends, (int unknown, _)) in squares)
        {
            if (unknown >= number)
            {
                squares.Remove(ends);
            }
        }
    }

    private sealed record Vertex(Affine[] Position, int UnknownsBefore);
}
