using System.Numerics;
using Espalier.Geometry;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// Forks that are put off until they matter. A vertex with just K placed neighbours may lie on either side of them, and
/// so may all that grows from it, as one: a partial reflection. Only when a vertex has neighbours both inside that part
/// and outside it must the side be chosen. Until then, unrelated forks do not multiply the partial solutions.
/// </summary>
/// <param name="network">The distances.</param>
/// <param name="flatness">
/// More than K neighbours make a hinge too if they lie this near a hyperplane, as a peptide does.
/// </param>
internal sealed class Hinges(Network network, double flatness)
{
    private const int MaxOpen = 64, MaxSpareSupports = 2;

    /// <summary>
    /// For each vertex, one bit for each hinge that it turns with, and one for each that it is a support of.
    /// </summary>
    private readonly ulong[] turnsWith = new ulong[network.VertexCount], supports = new ulong[network.VertexCount];
    private readonly Hinge?[] hinges = new Hinge?[MaxOpen];
    private readonly List<Hinge> closing = [];
    private readonly double[] basis = new double[network.Dimension * network.Dimension];
    private readonly double[][] rests =
        [.. Enumerable.Range(0, network.Dimension + MaxSpareSupports).Select(_ => new double[network.Dimension])];

    private ulong open;

    /// <summary>How many hinges the newest vertex decides.</summary>
    public int ClosingCount => closing.Count;

    /// <summary>
    /// The vertices that decide where the newest one can lie: its neighbours, and those hinges' supports.
    /// </summary>
    public List<int> Watched { get; } = [];

    /// <summary>The supports of those hinges that are only nearly flat, and so are strained by a turn.</summary>
    public List<int> LooseSupports { get; } = [];

    private Span<double> Normal => basis.AsSpan(^network.Dimension);

    /// <summary>
    /// Takes in a vertex with its placed neighbours, as some partial solution has them, and returns whether it opens a
    /// hinge.
    /// </summary>
    public bool Advance(int v, ReadOnlySpan<int> neighbours, ReadOnlySpan<double> points)
    {
        ulong inside = 0, outside = 0;
        foreach (int w in neighbours)
        {
            inside |= turnsWith[w];
            outside |= ~(turnsWith[w] | supports[w]);
        }

        Close(inside & outside, neighbours);
        turnsWith[v] = inside & ~outside;
        int spare = neighbours.Length - network.Dimension;
        bool mayBeFlat = spare is > 0 and <= MaxSpareSupports && closing.Count == 0 && flatness > 0;
        bool opens = ~open != 0 && (spare == 0 || (mayBeFlat && FitHyperplane(neighbours, points) < flatness));
        if (opens)
        {
            int slot = BitOperations.TrailingZeroCount(~open);
            hinges[slot] = new Hinge([.. neighbours]);
            open |= 1UL << slot;
            turnsWith[v] |= 1UL << slot;
            Array.ForEach(hinges[slot]!.Supports, w => supports[w] |= 1UL << slot);
        }

        for (ulong rest = turnsWith[v]; rest != 0; rest &= rest - 1)
        {
            hinges[BitOperations.TrailingZeroCount(rest)]!.Part.Add(v);
        }

        return opens;
    }

    /// <summary>
    /// Reflects the <see cref="Watched"/> vertices alone at one closing hinge, which is enough to try it.
    /// </summary>
    public void TurnWatched(int index, Span<double> points) =>
        Reflect(closing[index], closing[index].WatchedPart, points);

    /// <summary>Reflects the whole parts of the closing hinges whose bits are set.</summary>
    public void Turn(ulong choice, Span<double> points)
    {
        for (; choice != 0; choice &= choice - 1)
        {
            Hinge hinge = closing[BitOperations.TrailingZeroCount(choice)];
            Reflect(hinge, hinge.Part, points);
        }
    }

    private void Close(ulong bits, ReadOnlySpan<int> neighbours)
    {
        closing.Clear();
        Watched.Clear();
        LooseSupports.Clear();
        if (bits == 0)
        {
            return;
        }

        int[] slots = [.. Enumerable.Range(0, MaxOpen).Where(slot => (bits >> slot & 1) == 1)];
        Watched.AddRange(slots.SelectMany(slot => hinges[slot]!.Supports).Union(neighbours.ToArray()));
        foreach (int slot in slots)
        {
            Hinge hinge = hinges[slot]!;
            ulong bit = 1UL << slot;
            hinge.WatchedPart.AddRange(Watched.Where(w => (turnsWith[w] & bit) != 0));
            hinge.Part.ForEach(w => turnsWith[w] &= ~bit);
            Array.ForEach(hinge.Supports, w => supports[w] &= ~bit);
            LooseSupports.AddRange(hinge.Supports.Length > network.Dimension ? hinge.Supports : []);
            closing.Add(hinge);
        }

        open &= ~bits;
    }

    private void Reflect(Hinge hinge, List<int> vertices, Span<double> points)
    {
        (int k, int stride) = (network.Dimension, network.Stride);
        if (double.IsFinite(FitHyperplane(hinge.Supports, points)))
        {
            foreach (int v in vertices)
            {
                new SpaceK(k).Reflect(points.Slice(v * stride, k), points[(hinge.Supports[0] * stride)..], Normal);
            }
        }
    }

    /// <summary>
    /// Finds the normal of the hyperplane through the best spread K of some vertices. Returns how far the others lie
    /// from it, or NaN if they span none.
    /// </summary>
    private double FitHyperplane(ReadOnlySpan<int> vertices, ReadOnlySpan<double> points)
    {
        (int k, int stride) = (network.Dimension, network.Stride);
        for (int i = 0; i < vertices.Length; i++)
        {
            Vectors.Subtract(points[(vertices[i] * stride)..], points[(vertices[0] * stride)..], rests[i]);
        }

        for (int axis = 0; axis < k - 1; axis++)
        {
            Span<double> direction = basis.AsSpan(axis * k, k);
            Longest(vertices.Length).CopyTo(direction);
            Vectors.Orthonormalize(direction, basis.AsSpan(0, axis * k));
            foreach (double[] rest in rests.AsSpan(0, vertices.Length))
            {
                Vectors.AddScaled(rest, -Vectors.Dot(rest, direction), direction);
            }
        }

        Vectors.FindNormal(basis.AsSpan(0, (k - 1) * k), Normal);
        return Math.Abs(Vectors.Dot(Longest(vertices.Length), Normal));
    }

    private double[] Longest(int count)
    {
        double[] longest = rests[0];
        foreach (double[] rest in rests.AsSpan(1, count - 1))
        {
            longest = Vectors.Dot(rest, rest) > Vectors.Dot(longest, longest) ? rest : longest;
        }

        return longest;
    }

    private sealed record Hinge(int[] Supports)
    {
        public List<int> Part { get; } = [];

        public List<int> WatchedPart { get; } = [];
    }
}
