using System.Runtime.InteropServices;

namespace Espalier.Rigidity;

/// <summary>Reflections that are decided together, and the pruning edges that this settles.</summary>
internal struct Step
{
    public int FirstReflection;
    public int ReflectionCount;

    /// <summary>How many of them, from the first, lead up the tree. The others lead down.</summary>
    public int Ascent;

    /// <summary>The index of an edge that depends on all of them, or -1 if there is none.</summary>
    public int Driver;

    /// <summary>The head of a linked list of <see cref="EdgeRun"/>s, or -1.</summary>
    public int FirstRun;

    /// <summary>No vertex before the one or after the other matters to the step.</summary>
    public int From, To;
}

/// <summary>Consecutive edges: of the instance for a path, and of its crossings for another tree.</summary>
internal readonly record struct EdgeRun(int Start, int End, int Next);

/// <summary>
/// The order in which to decide the reflections of a <see cref="HingeTree"/>. An edge's length depends only on the
/// hinges between its ends, so the edge with the fewest open ones goes next. The steps that make one rigid cluster form
/// a component, which is independent of all others; reflections between the final clusters are free.
/// </summary>
internal abstract class Schedule
{
    /// <summary>A choice of reflections is a 64-bit mask. Those beyond this many are guessed one at a time.</summary>
    public const int MaxStep = 62;

    /// <summary>From a step of this size on, the search is the work, so shards split it and not the listing.</summary>
    public const int SharedStep = 32;

    /// <summary>
    /// Up to this size, one distance in double precision can tell the true choice from the best chance fit.
    /// </summary>
    public const int MaxTellingStep = 42;

    protected Schedule(Instance instance, HingeTree tree)
    {
        Instance = instance;
        Tree = tree;
        ReflectionList = new List<int>(instance.VertexCount);

        // Step 0 decides nothing. It checks the edges that have only flat vertices between their ends.
        StepList = new List<Step>(instance.VertexCount + 1)
        {
            new() { Driver = -1, FirstRun = -1, From = instance.VertexCount, To = 0 },
        };
    }

    public HingeTree Tree { get; }

    public ReadOnlySpan<Step> Steps => CollectionsMarshal.AsSpan(StepList);

    public ReadOnlySpan<EdgeRun> Runs => CollectionsMarshal.AsSpan(RunList);

    /// <summary>For each component, the step after its last.</summary>
    public List<int> ComponentEnds { get; } = [1];

    /// <summary>The most reflections that one edge decides at once, and the index of that edge.</summary>
    public (int Size, int Edge) Hardest { get; protected set; } = (0, -1);

    protected Instance Instance { get; }

    protected List<Step> StepList { get; }

    protected List<int> ReflectionList { get; }

    protected List<EdgeRun> RunList { get; } = [];

    /// <summary>The schedule of a search, in which a flat vertex has no reflection of its own.</summary>
    public static Schedule Of(Instance instance, HingeTree tree, Func<int, bool> isFlat, CancellationToken stop) =>
        tree.IsPath ? PathSchedule.ForSearch(instance, tree, isFlat) : new TreeSchedule(instance, tree, isFlat, stop);

    /// <summary>A schedule of generic distances, which tells of its hardest step and its free reflections.</summary>
    public static Schedule Generic(Instance instance, HingeTree tree, CancellationToken stop = default) =>
        tree.IsPath ? PathSchedule.ForAnalysis(instance, tree) : new TreeSchedule(instance, tree, _ => false, stop);

    /// <summary>The <see cref="Hardest"/> step of a generic instance in a DMDGP order.</summary>
    public static (int Size, int Edge) HardestStep(Instance instance) =>
        Generic(instance, HingeTree.Path(instance.Dimension, instance.VertexCount)).Hardest;

    /// <summary>
    /// About how many distances a step is worth. It places its stretch, and a join sees the root of its choices.
    /// </summary>
    public static double WorkOf(in Step step) =>
        10 * Math.Max(step.To - step.From, 0) + 120 * Math.Pow(2, step.ReflectionCount / 2.0);

    /// <summary>The vertices whose reflections a step decides, from its driver's earlier end to the later.</summary>
    public ReadOnlySpan<int> ReflectionsOf(in Step step) =>
        CollectionsMarshal.AsSpan(ReflectionList).Slice(step.FirstReflection, step.ReflectionCount);

    /// <summary>
    /// Whether the hardest step is too large for its edge to settle, and no other edge spans it to help.
    /// </summary>
    public bool IsHardestStepUnconfirmed() =>
        Hardest.Size > MaxTellingStep && EdgesSpanning(StepList.Find(step => step.Driver == Hardest.Edge)) == 1;

    /// <summary>The vertex whose reflections carry this one along.</summary>
    public abstract int CarrierOf(int v);

    /// <summary>The vertices, ascending, whose reflections generate the pruning group.</summary>
    public abstract int[] FreeReflections();

    /// <summary>The edges that a step settles.</summary>
    public abstract Edge[] EdgesOf(in Step step);

    protected abstract int EdgesSpanning(Step step);
}
