using System.Runtime.InteropServices;

namespace Espalier.Fitting;

/// <summary>
/// Finds the groups of vertices that might fold over. The network is walked from its anchors, always on to the vertex
/// that has the most neighbours behind it. Where those lie in a hyperplane, the vertex may be reflected through it,
/// along with all later ones that it would strain. A strain on an earlier one rules that out, usually at once.
/// </summary>
/// <param name="adjustment">The network.</param>
/// <param name="mirror">Lies through the hinge of each group when that is returned.</param>
/// <param name="tolerable">The rise in a loss that the noise explains.</param>
internal sealed class Folds(Adjustment adjustment, Mirror mirror, double tolerable)
{
    /// <summary>A fit can relieve a strain of so many times the tolerable one.</summary>
    private const double MaxRelief = 25;

    /// <summary>Neighbours are counted up to so many more than K, which is as firm as a vertex gets.</summary>
    private const int SpareNeighbours = 4;

    /// <summary>The vertices to look through for the hinge of a vertex that has too few neighbours behind it.</summary>
    private const int MaxExplored = 2000;

    private readonly bool[] isBehind = new bool[adjustment.VertexCount];
    private readonly int[] visits = new int[adjustment.VertexCount];
    private readonly List<int> found = [], hinge = [];
    private int visit, behind;

    /// <summary>The observations that may be looked at, since in a chain each group is most of the rest.</summary>
    private long workLeft = 2_000_000 + 30L * adjustment.Observations.Length;

    /// <summary>Whether all but the hinge is reflected, and nothing sets the frame.</summary>
    private bool IsImageOfWhole => behind <= adjustment.Dimension
        && behind + found.Count == adjustment.VertexCount
        && adjustment.Context.Frame is null
        && !adjustment.HasLimits;

    /// <summary>Groups of two vertices or more.</summary>
    public IEnumerable<int[]> Find()
    {
        foreach (int v in Walk())
        {
            adjustment.Context.Stop.ThrowIfCancellationRequested();
            if (workLeft < 0)
            {
                yield break;
            }

            if ((TryLayHinge(v, maxExplored: 1) || TryLayHinge(v, MaxExplored)) && TryGather(v) && found.Count > 1)
            {
                yield return [.. found];
            }
        }
    }

    /// <summary>The vertices but the anchors. Each counts as behind once the next is asked for.</summary>
    private IEnumerable<int> Walk()
    {
        int n = adjustment.VertexCount, top = adjustment.Dimension + SpareNeighbours;
        var counts = new int[n];
        Queue<int>[] waiting = [.. Enumerable.Range(0, top + 1).Select(_ => new Queue<int>())];
        waiting[0] = new Queue<int>(Enumerable.Range(0, n).Prepend(Enumerable.Range(0, n).MaxBy(adjustment.DegreeOf)));
        foreach (Anchor anchor in adjustment.Context.Options.Anchors)
        {
            Pass(anchor.Vertex);
        }

        while (Array.FindLast(waiting, queue => queue.Count > 0) is Queue<int> firmest)
        {
            int v = firmest.Dequeue();
            if (!isBehind[v])
            {
                yield return v;
                Pass(v);
            }
        }

        void Pass(int v)
        {
            isBehind[v] = true;
            behind++;
            foreach (int index in adjustment.ObservationsAt(v))
            {
                int w = adjustment.Observations[index].OtherEnd(v);
                if (counts[w] < top && !isBehind[w] && !adjustment.IsLeftOut[index])
                {
                    waiting[++counts[w]].Enqueue(w);
                }
            }
        }
    }

    /// <summary>Lays the mirror through the vertices behind to which the first few from here are tied.</summary>
    private bool TryLayHinge(int start, int maxExplored)
    {
        int maxHinge = 3 * adjustment.Dimension + SpareNeighbours;
        Begin(start);
        hinge.Clear();
        for (int i = 0; i < Math.Min(found.Count, maxExplored) && hinge.Count < maxHinge; i++)
        {
            foreach (int index in adjustment.ObservationsAt(found[i]))
            {
                int w = adjustment.Observations[index].OtherEnd(found[i]);
                workLeft--;
                if (visits[w] != visit && !adjustment.IsLeftOut[index])
                {
                    visits[w] = visit;
                    (isBehind[w] ? hinge : found).Add(w);
                }

                if (hinge.Count == maxHinge)
                {
                    break;
                }
            }
        }

        return mirror.TryLayThrough(CollectionsMarshal.AsSpan(hinge));
    }

    /// <summary>Collects what must be reflected with a vertex; false if that takes in one that is behind.</summary>
    private bool TryGather(int start)
    {
        Begin(start);
        double strain = 0;
        for (int i = 0; i < found.Count; i++)
        {
            foreach (int index in adjustment.ObservationsAt(found[i]))
            {
                int w = adjustment.Observations[index].OtherEnd(found[i]);
                double rise = visits[w] == visit || adjustment.IsLeftOut[index] ? 0 : mirror.RiseOf(index);
                workLeft--;
                strain += isBehind[w] ? rise : 0;
                if (strain > MaxRelief * tolerable || IsImageOfWhole)
                {
                    return false;
                }

                if (!isBehind[w] && rise > tolerable)
                {
                    visits[w] = visit;
                    found.Add(w);
                }
            }
        }

        return true;
    }

    private void Begin(int start)
    {
        found.Clear();
        found.Add(start);
        visits[start] = ++visit;
    }
}
