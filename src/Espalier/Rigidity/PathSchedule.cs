using System.Runtime.InteropServices;

namespace Espalier.Rigidity;

/// <summary>
/// The schedule of a DMDGP order. On a path the hinges between two vertices are an interval, so they are counted by
/// rank and need no walk, and a vertex's edges are settled in runs.
/// </summary>
internal sealed class PathSchedule : Schedule
{
    private const int EasyStep = MergePlanner.EasyStep, CostlyStep = MergePlanner.CostlyStep;

    private readonly int[] firstCovered;
    private readonly UndecidedSet undecided;
    private readonly int[] stepOf;
    private readonly bool isForSearch;
    private readonly List<int> waiting = [];
    private int threshold;

    private PathSchedule(Instance instance, HingeTree tree, Func<int, bool>? isFlat)
        : base(instance, tree)
    {
        int n = instance.VertexCount, k = instance.Dimension;
        isForSearch = isFlat is not null;
        firstCovered = new int[n];
        stepOf = new int[n];
        undecided = new UndecidedSet(n);
        for (int v = n - 1, branching = n; v >= 0; v--)
        {
            // Over a run of flat vertices the hyperplane stays the same, and u stays in it.
            if (v + k < n && isFlat?.Invoke(v + k) != true)
            {
                branching = v + k;
            }

            firstCovered[v] = branching + 1;
            if (v < k || isFlat?.Invoke(v) == true)
            {
                undecided.Remove(v);
            }
        }

        List<(int First, int Last)> components = Components();
        ComponentEnds.Capacity = components.Count + 1;
        foreach ((int first, int last) in components)
        {
            Plan(first, last);
            ComponentEnds.Add(StepList.Count);
        }
    }

    public static PathSchedule ForSearch(Instance instance, HingeTree tree, Func<int, bool> isFlat)
    {
        var schedule = new PathSchedule(instance, tree, isFlat);
        schedule.AssignEdges();
        return schedule;
    }

    /// <summary>Takes strictly the cheapest edge each time, and gives the steps no edges.</summary>
    public static PathSchedule ForAnalysis(Instance instance, HingeTree tree) => new(instance, tree, null);

    public int FirstCoveredBy(in Edge edge) => firstCovered[edge.U];

    public override int CarrierOf(int v) => v - 1;

    public override Edge[] EdgesOf(in Step step)
    {
        var edges = new List<Edge>();
        for (int next = step.FirstRun; next >= 0; next = Runs[next].Next)
        {
            edges.AddRange(Instance.Edges[Runs[next].Start..Runs[next].End]);
        }

        return [.. edges];
    }

    public override int[] FreeReflections()
    {
        var free = new int[undecided.CountUpTo(Instance.VertexCount - 1)];
        for (int i = 0; i < free.Length; i++)
        {
            free[i] = undecided.At(i);
        }

        return free;
    }

    protected override int EdgesSpanning(Step step)
    {
        int first = ReflectionsOf(step)[0], last = ReflectionsOf(step)[^1];
        return Instance.Edges.ToArray().Count(edge => FirstCoveredBy(edge) <= first && edge.V >= last);
    }

    private List<(int First, int Last)> Components()
    {
        var components = new List<(int First, int Last)>(Instance.VertexCount);
        for (int v = Instance.Dimension; v < Instance.VertexCount; v++)
        {
            int first = FirstCoveredBy(Instance.EdgesEndingAt(v)[0]);
            if (first > v)
            {
                continue;
            }

            while (components.Count > 0 && components[^1].Last >= first)
            {
                first = Math.Min(first, components[^1].First);
                components.RemoveAt(components.Count - 1);
            }

            components.Add((first, v));
        }

        return components;
    }

    private void Plan(int first, int last)
    {
        threshold = isForSearch ? EasyStep : Math.Max(Hardest.Size, 1);
        for (int v = first; v <= last; v++)
        {
            SettleOrWait(v);
        }

        while (waiting.Count > 0)
        {
            threshold = Math.Max(isForSearch ? EasyStep : threshold, waiting.Min(v => Cheapest(v).Size));
            int[] again = [.. waiting];
            waiting.Clear();
            Array.ForEach(again, SettleOrWait);
        }
    }

    private void SettleOrWait(int v)
    {
        // Settling one vertex may bring those before it within reach.
        waiting.Add(v);
        while (waiting.Count > 0 && TrySettle(waiting[^1]))
        {
            waiting.RemoveAt(waiting.Count - 1);
        }
    }

    private bool TrySettle(int v)
    {
        for ((int Size, int Edge) next = Cheapest(v); next.Size > 0; next = Cheapest(v))
        {
            if (next.Size > threshold)
            {
                return false;
            }

            Decide(v, next.Size, next.Edge);
            if (isForSearch && next.Size > CostlyStep)
            {
                threshold = EasyStep;
            }
        }

        return true;
    }

    /// <summary>Of the edges to <paramref name="v"/> that cover an undecided reflection, the one with fewest.</summary>
    private (int Size, int Edge) Cheapest(int v)
    {
        ReadOnlySpan<Edge> edges = Instance.EdgesEndingAt(v);
        int count = undecided.CountUpTo(v);
        int latest = count == 0 ? -1 : undecided.Contains(v) ? v : undecided.At(count - 1);
        if (FirstCoveredBy(edges[0]) > latest)
        {
            return (0, -1);
        }

        int index = edges.Length - 1;
        while (FirstCoveredBy(edges[index]) > latest)
        {
            index--;
        }

        return (count - undecided.CountUpTo(FirstCoveredBy(edges[index]) - 1), Instance.FirstEdgeOf(v) + index);
    }

    private void Decide(int v, int size, int edge)
    {
        if (size > Hardest.Size)
        {
            Hardest = (size, edge);
        }

        for (; size > MaxStep; size--)
        {
            AddStep(v, size, 1, driver: -1);
        }

        AddStep(v, size, size, edge);
    }

    /// <summary>Takes the first <paramref name="size"/> of the last few undecided reflections up to v.</summary>
    private void AddStep(int v, int lastFew, int size, int driver)
    {
        int rank = undecided.CountUpTo(v) - lastFew;
        for (int i = 0; i < size; i++)
        {
            int w = lastFew == 1 && undecided.Contains(v) ? v : undecided.At(rank);
            undecided.Remove(w);
            ReflectionList.Add(w);
            stepOf[w] = StepList.Count;
        }

        StepList.Add(new Step
        {
            FirstReflection = ReflectionList.Count - size,
            ReflectionCount = size,
            Driver = driver,
            FirstRun = -1,
            From = ReflectionList[^size],
            To = ReflectionList[^1],
        });
    }

    /// <summary>Gives each pruning edge to the last step that decides a reflection which it covers.</summary>
    private void AssignEdges()
    {
        RunList.Capacity = Instance.VertexCount + 64;

        // The vertices whose step is later than that of every vertex after them, up to v.
        var peaks = new List<int>();
        for (int v = Instance.Dimension; v < Instance.VertexCount; v++)
        {
            while (peaks.Count > 0 && stepOf[peaks[^1]] <= stepOf[v])
            {
                peaks.RemoveAt(peaks.Count - 1);
            }

            peaks.Add(v);
            ReadOnlySpan<Edge> edges = Instance.EdgesEndingAt(v)[..^Instance.Dimension];
            for (int start = 0, end = 0; start < edges.Length; start = end)
            {
                int from = FirstCoveredBy(edges[start]), peak = peaks.BinarySearch(from);
                if (peak < 0)
                {
                    peak = ~peak;
                }

                while (end < edges.Length && (peak == peaks.Count || FirstCoveredBy(edges[end]) <= peaks[peak]))
                {
                    end++;
                }

                ref Step step = ref CollectionsMarshal.AsSpan(StepList)[peak < peaks.Count ? stepOf[peaks[peak]] : 0];
                RunList.Add(new EdgeRun(Instance.FirstEdgeOf(v) + start, Instance.FirstEdgeOf(v) + end, step.FirstRun));
                step.FirstRun = RunList.Count - 1;
                step.From = Math.Min(step.From, from);
                step.To = v;
            }
        }
    }
}
