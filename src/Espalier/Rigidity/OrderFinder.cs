using System.Runtime.InteropServices;
using Espalier.Geometry;

namespace Espalier.Rigidity;

/// <summary>
/// Finds an order in which each vertex has K earlier neighbours, by growing a <see cref="TrilaterationOrder"/> from one
/// clique after another. Placing a vertex never hinders another, so one pass shows all that a clique can reach, and no
/// clique inside a part already reached can do better.
/// </summary>
internal sealed class OrderFinder
{
    /// <summary>The work budget, in vertices looked at, and what it costs to look up a distance and use it.</summary>
    private const long MinWork = 5_000_000, WorkPerEdge = 30, WorkPerLookUp = 6;

    private readonly Instance instance;
    private readonly Adjacency adjacency;
    private readonly CancellationToken stop;
    private readonly Simplex simplex;
    private readonly TrilaterationOrder growth;

    /// <summary>For each vertex the largest part that has reached it, from 1; or 0.</summary>
    private readonly int[] partOf;
    private readonly List<int> partSizes = [0];
    private readonly List<int> clique = [];

    /// <summary>The vertices with which the clique, or a beginning of it, has been extended already.</summary>
    private readonly bool[] isTried;
    private int[] longest = [];
    private long workLeft;

    private OrderFinder(Instance instance, CancellationToken stop)
    {
        this.instance = instance;
        this.stop = stop;
        adjacency = instance.Adjacency;
        simplex = new Simplex(instance.Dimension + 1);
        growth = new TrilaterationOrder(instance, stop);
        partOf = new int[instance.VertexCount];
        isTried = new bool[instance.VertexCount];
        workLeft = MinWork + WorkPerEdge * instance.Edges.Length;
    }

    private int CliqueSize => Math.Min(instance.Dimension, instance.VertexCount);

    private bool IsDone => longest.Length == instance.VertexCount || workLeft < 0;

    /// <summary>The longest discretizable sequence found. It is an order if it has every vertex.</summary>
    public static int[] Find(Instance instance, CancellationToken stop)
    {
        var finder = new OrderFinder(instance, stop);
        int[] vertices = [.. Enumerable.Range(0, instance.VertexCount)];
        finder.TryCliques(vertices);
        return finder.longest;
    }

    /// <summary>Names the vertices that a sequence from <see cref="Find"/> leaves out.</summary>
    public static string DescribeStranded(Instance instance, int[] sequence)
    {
        int[] stranded = [.. Enumerable.Range(0, instance.VertexCount).Except(sequence)];
        return sequence.Length == 0
            ? $"no {instance.Dimension} vertices have all their mutual distances and span a hyperplane"
            : stranded.Length == 1
            ? $"vertex {instance.Describe(stranded)} has fewer than {instance.Dimension} distances to the rest"
            : $"vertices {instance.Describe(stranded)} each have fewer than {instance.Dimension} distances to the rest";
    }

    /// <summary>The untried vertices in two ascending lists. The shorter is walked: one may be a hub's.</summary>
    private int[] Intersect(ReadOnlySpan<int> some, ReadOnlySpan<int> others)
    {
        if (some.Length > others.Length)
        {
            return Intersect(others, some);
        }

        workLeft -= some.Length;
        var common = new List<int>();
        foreach (int v in some)
        {
            if (!isTried[v] && others.BinarySearch(v) >= 0)
            {
                common.Add(v);
            }
        }

        return [.. common];
    }

    /// <summary>
    /// Extends the clique by each candidate in turn: those in the densest and best shaped places first.
    /// </summary>
    private void TryCliques(int[] candidates)
    {
        bool isFull = clique.Count == CliqueSize;
        if (clique.Count + candidates.Length < CliqueSize || IsInOnePart(isFull ? [] : candidates))
        {
            return;
        }

        if (isFull)
        {
            Grow();
            return;
        }

        foreach (int v in candidates.OrderByDescending(Merit).TakeWhile(_ => !IsDone))
        {
            isTried[v] = true;
            if (AddToSimplex(v))
            {
                int[] common = Intersect(adjacency[v], candidates);
                clique.Add(v);
                TryCliques(common);
                clique.RemoveAt(clique.Count - 1);
            }
        }

        Array.ForEach(candidates, v => isTried[v] = false);

        // Paid on the way back, so that the first clique is reached in any dimension.
        workLeft -= candidates.Length * (1 + WorkPerLookUp * clique.Count);
    }

    /// <summary>Whether one part has reached the clique and all of these vertices.</summary>
    private bool IsInOnePart(int[] others)
    {
        int part = clique.Count > 0 ? partOf[clique[0]] : 0;
        return part > 0 && clique.Concat(others).All(v => partOf[v] == part);
    }

    private double Merit(int v) =>
        adjacency[v].Length * (clique.Count > 1 && AddToSimplex(v) ? simplex[clique.Count][^1] : 1);

    private bool AddToSimplex(int v)
    {
        stop.ThrowIfCancellationRequested();
        simplex.Count = clique.Count;
        for (int i = 0; i < clique.Count; i++)
        {
            instance.TryGetEdge(clique[i], v, out Edge edge);
            simplex.NextLengths[i] = edge.Length;
        }

        simplex.Add();
        return simplex.IsProper;
    }

    private void Grow()
    {
        growth.GrowFrom(CollectionsMarshal.AsSpan(clique));
        List<int> sequence = growth.Sequence;
        if (sequence.Count > longest.Length)
        {
            longest = [.. sequence];
        }

        foreach (int v in sequence)
        {
            workLeft -= adjacency[v].Length;
            if (partSizes[partOf[v]] <= sequence.Count)
            {
                partOf[v] = partSizes.Count;
            }
        }

        partSizes.Add(sequence.Count);
        growth.Clear();
    }
}
