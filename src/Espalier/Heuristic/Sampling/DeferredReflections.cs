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
/// More than K neighbours make a mirror too if they lie this near a hyperplane, as a peptide does.
/// </param>
/// <param name="stop">Checked at each axis of a mirror, which costs K³ in all.</param>
internal sealed class DeferredReflections(Network network, double flatness, CancellationToken stop)
{
    private const int MaxOpen = 64, MaxSpareSupports = 2;

    /// <summary>For each vertex, one bit for each open reflection that moves it.</summary>
    private readonly ulong[] movedBy = new ulong[network.VertexCount];

    /// <summary>For each vertex, one bit for each open reflection whose mirror it supports.</summary>
    private readonly ulong[] supports = new ulong[network.VertexCount];
    private readonly Reflection?[] reflections = new Reflection?[MaxOpen];
    private readonly List<Reflection> closing = [];
    private readonly PivotedGramSchmidt mirror = new(network.Dimension);
    private ulong open;

    /// <summary>How many reflections the newest vertex decides.</summary>
    public int ClosingCount => closing.Count;

    /// <summary>
    /// The vertices that decide where the newest one can lie: its neighbours, and those reflections' supports.
    /// </summary>
    public List<int> Deciding { get; } = [];

    /// <summary>The supports of those mirrors that are not quite flat, whose distances a reflection changes.</summary>
    public List<int> LooseSupports { get; } = [];

    /// <summary>
    /// Takes in a vertex with its placed neighbours, as some partial solution has them, and returns whether it opens a
    /// reflection.
    /// </summary>
    public bool Advance(int v, ReadOnlySpan<int> neighbours, ReadOnlySpan<double> points)
    {
        ulong inside = 0, outside = 0;
        foreach (int w in neighbours)
        {
            inside |= movedBy[w];
            outside |= ~(movedBy[w] | supports[w]);
        }

        Close(inside & outside, neighbours);
        movedBy[v] = inside & ~outside;
        int spare = neighbours.Length - network.Dimension;
        bool mayBeFlat = spare is > 0 and <= MaxSpareSupports && closing.Count == 0 && flatness > 0;
        bool opens = ~open != 0 && (spare == 0 || (mayBeFlat && FindMirror(neighbours, points) < flatness));
        if (opens)
        {
            int slot = BitOperations.TrailingZeroCount(~open);
            reflections[slot] = new Reflection([.. neighbours]);
            open |= 1UL << slot;
            movedBy[v] |= 1UL << slot;
            foreach (int w in neighbours)
            {
                supports[w] |= 1UL << slot;
            }
        }

        for (ulong rest = movedBy[v]; rest != 0; rest &= rest - 1)
        {
            reflections[BitOperations.TrailingZeroCount(rest)]!.Part.Add(v);
        }

        return opens;
    }

    /// <summary>
    /// Applies one closing reflection to the <see cref="Deciding"/> vertices alone, which is enough to try it.
    /// </summary>
    public void ReflectDeciding(int index, Span<double> points) =>
        Reflect(closing[index], closing[index].DecidingPart, points);

    /// <summary>Applies the closing reflections whose bits are set to their whole parts.</summary>
    public void ReflectParts(ulong choice, Span<double> points)
    {
        for (; choice != 0; choice &= choice - 1)
        {
            Reflection reflection = closing[BitOperations.TrailingZeroCount(choice)];
            Reflect(reflection, reflection.Part, points);
        }
    }

    private void Close(ulong bits, ReadOnlySpan<int> neighbours)
    {
        closing.Clear();
        Deciding.Clear();
        LooseSupports.Clear();
        if (bits == 0)
        {
            return;
        }

        int[] slots = [.. Enumerable.Range(0, MaxOpen).Where(slot => (bits >> slot & 1) == 1)];
        Deciding.AddRange(slots.SelectMany(slot => reflections[slot]!.Supports).Union(neighbours.ToArray()));
        foreach (int slot in slots)
        {
            Reflection reflection = reflections[slot]!;
            ulong bit = 1UL << slot;
            reflection.DecidingPart.AddRange(Deciding.Where(w => (movedBy[w] & bit) != 0));
            reflection.Part.ForEach(w => movedBy[w] &= ~bit);
            Array.ForEach(reflection.Supports, w => supports[w] &= ~bit);
            closing.Add(reflection);
            if (reflection.Supports.Length > network.Dimension)
            {
                LooseSupports.AddRange(reflection.Supports);
            }
        }

        open &= ~bits;
    }

    private void Reflect(Reflection reflection, List<int> vertices, Span<double> points)
    {
        if (double.IsFinite(FindMirror(reflection.Supports, points)))
        {
            var space = new SpaceK(network.Dimension);
            ReadOnlySpan<double> onMirror = points[(reflection.Supports[0] * network.Stride)..];
            foreach (int v in vertices)
            {
                space.Reflect(points[(v * network.Stride)..], onMirror, mirror.Normal);
            }
        }
    }

    /// <summary>
    /// Finds the normal of the hyperplane through the best spread K of some vertices. Returns how far the others lie
    /// from it, or NaN if they span none.
    /// </summary>
    private double FindMirror(ReadOnlySpan<int> vertices, ReadOnlySpan<double> points)
    {
        ReadOnlySpan<double> origin = points[(vertices[0] * network.Stride)..];
        mirror.Reset(vertices.Length);
        for (int i = 0; i < vertices.Length; i++)
        {
            Vectors.Subtract(points[(vertices[i] * network.Stride)..], origin, mirror.Residual(i));
        }

        for (int axis = 0; axis < network.Dimension - 1; axis++)
        {
            stop.ThrowIfCancellationRequested();
            mirror.AddAxis(mirror.Longest().Vector);
        }

        mirror.FindNormal();
        return Math.Abs(Vectors.Dot(mirror.Residual(mirror.Longest().Vector), mirror.Normal));
    }

    /// <summary>The vertices that span a mirror, and those that it moves.</summary>
    private sealed record Reflection(int[] Supports)
    {
        public List<int> Part { get; } = [];

        public List<int> DecidingPart { get; } = [];
    }
}
