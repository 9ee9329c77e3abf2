using Espalier.Geometry;

namespace Espalier.Verification;

/// <summary>
/// Finds a clique whose distances cannot all hold. The ends of an edge can turn about a clique of their common
/// neighbours, which bounds its length. About K of them they can only flip, which leaves two lengths.
/// </summary>
internal sealed class BrokenSimplices(Instance instance, double tolerance, CancellationToken stop)
{
    private const int MaxCliques = 3000, MinCliquesPerEdge = 50;

    /// <summary>Larger cliques are too many, and too costly to test.</summary>
    private const int MaxCliqueSize = 8;

    /// <summary>Of a hub's edges, and of an edge's common neighbours, only so many are tried.</summary>
    private const int MaxNeighbours = 200;

    /// <summary>A length that follows from other distances has fewer good digits than they have.</summary>
    private const int MinDigits = 7;

    private readonly Simplex simplex = new(MaxCliqueSize + 1);
    private readonly SimplexErrors errors = new(MaxCliqueSize + 1);
    private int cliquesLeft;

    /// <summary>A broken clique with an edge at this vertex; or null.</summary>
    public Contradiction? FindAt(int v)
    {
        int[] neighbours = [.. instance.Adjacency[v]];
        foreach (int u in neighbours.Take(MaxNeighbours))
        {
            instance.TryGetEdge(u, v, out Edge edge);
            cliquesLeft = MaxCliques / neighbours.Length + MinCliquesPerEdge;
            int[] common = [.. neighbours.Where(w => IsExact(w, u) && IsExact(w, v)).Take(MaxNeighbours)];
            if (Extend(edge, [], common) is Contradiction found)
            {
                return found;
            }
        }

        return null;
    }

    private Contradiction? Extend(Edge edge, int[] clique, int[] candidates)
    {
        stop.ThrowIfCancellationRequested();
        Contradiction? found = clique.Length >= Math.Min(2, instance.Dimension) ? Test(edge, clique) : null;
        bool mayGrow = clique.Length < Math.Min(instance.Dimension, MaxCliqueSize);
        for (int i = 0; found is null && mayGrow && i < candidates.Length && cliquesLeft > 0; i++)
        {
            int w = candidates[i];
            cliquesLeft--;
            found = Extend(edge, [.. clique, w], [.. candidates[(i + 1)..].Where(other => IsExact(w, other))]);
        }

        return found;
    }

    private bool IsExact(int u, int v) => u != v && instance.TryGetEdge(u, v, out Edge edge) && edge.IsExact;

    private Contradiction? Test(Edge edge, int[] clique)
    {
        if (Locate(edge.U, clique) is not Apex a || Locate(edge.V, clique) is not Apex b)
        {
            return null;
        }

        double feet = new SpaceK(a.Foot.Length).Distance(a.Foot, b.Foot), footError = a.FootError + b.FootError;
        double minFeet = Math.Max(feet - footError, 0), maxFeet = feet + footError;
        double minGap = Math.Max(Math.Max(a.MinHeight - b.MaxHeight, b.MinHeight - a.MaxHeight), 0);
        double maxGap = Math.Max(a.MaxHeight - b.MinHeight, b.MaxHeight - a.MinHeight);
        double minNear = double.Hypot(minFeet, minGap), maxNear = double.Hypot(maxFeet, maxGap);
        double minFar = double.Hypot(minFeet, a.MinHeight + b.MinHeight);
        double maxFar = double.Hypot(maxFeet, a.MaxHeight + b.MaxHeight);

        double lower = edge.Lower - tolerance, upper = edge.Upper + tolerance;
        bool hasTwoLengths = clique.Length == instance.Dimension;
        bool isBroken = upper < minNear || lower > maxFar || (hasTwoLengths && lower > maxNear && upper < minFar);
        if (!isBroken)
        {
            return null;
        }

        int[] vertices = [.. clique, edge.U, edge.V];
        double near = double.Hypot(feet, a.Height - b.Height), far = double.Hypot(feet, a.Height + b.Height);
        string nearText = edge.DescribeLength(near, MinDigits), farText = edge.DescribeLength(far, MinDigits);
        string allowed = nearText == farText ? nearText : $"{nearText} {(hasTwoLengths ? "or" : "to")} {farText}";
        string sentence = $"The distances among {instance.Describe([.. vertices.Order()])} contradict each other: "
            + $"{instance.Name(edge)} is {edge.DescribeBounds(near, far)}, but the others make it {allowed}.";
        return Contradiction.Among(vertices, instance, sentence);
    }

    /// <summary>
    /// Where a vertex lies over a clique; null if the tolerance may flatten that, or it lies nowhere.
    /// </summary>
    private Apex? Locate(int v, int[] clique)
    {
        simplex.Count = 0;
        bool isProper = true;
        for (int i = 0; i < clique.Length && isProper; i++)
        {
            isProper = simplex.TryAdd(instance, clique[i], clique) && simplex.IsProper;
        }

        if (!isProper || !simplex.TryAdd(instance, v, clique) || !errors.TryBound(simplex, tolerance)
            || errors.IsImpossible)
        {
            return null;
        }

        (double min, double max) = errors.HeightRange(clique.Length);
        ReadOnlySpan<double> point = simplex[clique.Length];
        return new Apex([.. point[..^1]], errors.FootError, point[^1], min, max);
    }

    private sealed record Apex(double[] Foot, double FootError, double Height, double MinHeight, double MaxHeight);
}
