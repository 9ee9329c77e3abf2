using System.Runtime.InteropServices;

namespace Espalier.Rigidity;

/// <summary>Reflections that are decided together, and the pruning edges that this settles.</summary>
internal struct Step
{
    public int FirstReflection;
    public int ReflectionCount;

    /// <summary>The index of an edge that covers all of them, or -1 if there is none.</summary>
    public int Driver;

    /// <summary>The head of a linked list of <see cref="EdgeRun"/>s, or -1.</summary>
    public int FirstRun;

    /// <summary>The first and last vertex whose reflection matters to the step.</summary>
    public int From, To;
}

/// <summary>Consecutive edges of the instance.</summary>
internal readonly record struct EdgeRun(int Start, int End, int Next);

/// <summary>
/// The order in which to decide the partial reflections. An edge's length depends only on the reflections that it
/// covers, so the edge with the fewest undecided ones goes next. Edges that overlap form a component, which is
/// independent of all others; reflections that no edge covers are free.
/// </summary>
internal sealed class Schedule
{
    /// <summary>A choice of reflections is a 64-bit mask. Those beyond this many are guessed one at a time.</summary>
    public const int MaxStep = 62;

    /// <summary>From a step of this size on, the search is the work, so shards split it and not the listing.</summary>
    public const int SharedStep = 32;

    /// <summary>
    /// Up to this size, one distance in double precision can tell the true choice from the best chance fit.
    /// </summary>
    public const int MaxTellingStep = 42;

    /// <summary>Steps up to this size are taken as the chain meets them, when most edges can confirm them.</summary>
    private const int EasyStep = 8;

    /// <summary>After a step of this size it pays to look for the cheapest edge again.</summary>
    private const int CostlyStep = 20;

    private readonly Instance instance;
    private readonly int[] firstCovered;
    private readonly UndecidedSet undecided;
    private readonly int[] stepOf;
    private readonly List<Step> steps;
    private readonly List<int> reflections;
    private readonly List<EdgeRun> runs = [];
    private readonly bool isForSearch;
    private int threshold;

    private Schedule(Instance instance, Func<int, bool>? isFlat)
    {
        int n = instance.VertexCount, k = instance.Dimension;
        this.instance = instance;
        isForSearch = isFlat is not null;
        firstCovered = new int[n];
        stepOf = new int[n];
        steps = new List<Step>(n + 1);
        reflections = new List<int>(n);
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

        // Step 0 decides nothing. It checks the edges that cover only flat vertices.
        steps.Add(new Step { Driver = -1, FirstRun = -1, From = n, To = 0 });
        ComponentEnds.Add(1);
        foreach ((int first, int last) in Components())
        {
            Plan(first, last);
            ComponentEnds.Add(steps.Count);
        }
    }

    public ReadOnlySpan<Step> Steps => CollectionsMarshal.AsSpan(steps);

    public ReadOnlySpan<EdgeRun> Runs => CollectionsMarshal.AsSpan(runs);

    /// <summary>For each component, the step after its last.</summary>
    public List<int> ComponentEnds { get; } = [];

    /// <summary>The most reflections that one edge decides at once, and the index of that edge.</summary>
    public (int Size, int Edge) Hardest { get; private set; } = (0, -1);

    /// <summary>The schedule of a DMDGP order, in which a flat vertex has no reflection of its own.</summary>
    public static Schedule Of(Instance instance, Func<int, bool> isFlat)
    {
        var schedule = new Schedule(instance, isFlat);
        schedule.AssignEdges();
        return schedule;
    }

    /// <summary>The <see cref="Hardest"/> step of a generic instance in a DMDGP order.</summary>
    public static (int Size, int Edge) HardestStep(Instance instance) => new Schedule(instance, null).Hardest;

    /// <summary>
    /// About how many distances a step is worth. It places its stretch, and a join sees the root of its choices.
    /// </summary>
    public static double WorkOf(in Step step) =>
        10 * Math.Max(step.To - step.From, 0) + 120 * Math.Pow(2, step.ReflectionCount / 2.0);

    public int FirstCoveredBy(in Edge edge) => firstCovered[edge.U];

    /// <summary>Whether the reflection at a vertex that is not flat is still open after a step, or is free.</summary>
    public bool IsOpenAfter(int step, int w) => stepOf[w] > step || undecided.Contains(w);

    /// <summary>The vertices, ascending, whose reflections a step decides.</summary>
    public ReadOnlySpan<int> ReflectionsOf(in Step step) =>
        CollectionsMarshal.AsSpan(reflections).Slice(step.FirstReflection, step.ReflectionCount);

    /// <summary>
    /// Whether the hardest step is too large for its edge to settle, and no other edge spans it to help.
    /// </summary>
    public bool IsHardestStepUnconfirmed()
    {
        if (Hardest.Size <= MaxTellingStep)
        {
            return false;
        }

        int[] decided = [.. ReflectionsOf(steps.Find(step => step.Driver == Hardest.Edge))];
        return instance.Edges.ToArray().Count(edge => FirstCoveredBy(edge) <= decided[0] && edge.V >= decided[^1]) == 1;
    }

    /// <summary>The generators of the pruning group.</summary>
    public int[] FreeReflections()
    {
        var free = new int[undecided.CountUpTo(instance.VertexCount - 1)];
        for (int i = 0; i < free.Length; i++)
        {
            free[i] = undecided.At(i);
        }

        return free;
    }

    private List<(int First, int Last)> Components()
    {
        var components = new List<(int First, int Last)>();
        for (int v = instance.Dimension; v < instance.VertexCount; v++)
        {
            int first = FirstCoveredBy(instance.EdgesEndingAt(v)[0]);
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
        var waiting = new List<int>();
        for (int v = first; v <= last; v++)
        {
            SettleOrWait(v, waiting);
        }

        while (waiting.Count > 0)
        {
            threshold = Math.Max(isForSearch ? EasyStep : threshold, waiting.Min(v => Cheapest(v).Size));
            int[] again = [.. waiting];
            waiting.Clear();
            Array.ForEach(again, v => SettleOrWait(v, waiting));
        }
    }

    private void SettleOrWait(int v, List<int> waiting)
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
        ReadOnlySpan<Edge> edges = instance.EdgesEndingAt(v);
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

        return (count - undecided.CountUpTo(FirstCoveredBy(edges[index]) - 1), instance.FirstEdgeOf(v) + index);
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
            reflections.Add(w);
            stepOf[w] = steps.Count;
        }

        steps.Add(new Step
        {
            FirstReflection = reflections.Count - size,
            ReflectionCount = size,
            Driver = driver,
            FirstRun = -1,
            From = reflections[^size],
            To = reflections[^1],
        });
    }

    /// <summary>Gives each pruning edge to the last step that decides a reflection which it covers.</summary>
    private void AssignEdges()
    {
        runs.Capacity = instance.VertexCount + 64;

        // The vertices whose step is later than that of every vertex after them, up to v.
        var peaks = new List<int>();
        for (int v = instance.Dimension; v < instance.VertexCount; v++)
        {
            while (peaks.Count > 0 && stepOf[peaks[^1]] <= stepOf[v])
            {
                peaks.RemoveAt(peaks.Count - 1);
            }

            peaks.Add(v);
            ReadOnlySpan<Edge> edges = instance.EdgesEndingAt(v)[..^instance.Dimension];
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

                ref Step step = ref CollectionsMarshal.AsSpan(steps)[peak < peaks.Count ? stepOf[peaks[peak]] : 0];
                runs.Add(new EdgeRun(instance.FirstEdgeOf(v) + start, instance.FirstEdgeOf(v) + end, step.FirstRun));
                step.FirstRun = runs.Count - 1;
                step.From = Math.Min(step.From, from);
                step.To = v;
            }
        }
    }
}
