using System.Runtime.InteropServices;

namespace Espalier.Rigidity;

/// <summary>An edge as a step sees it, with some of the step's reflections between its ends.</summary>
/// <param name="Edge">Its index in the instance.</param>
/// <param name="Near">The end on the side of the first reflection.</param>
/// <param name="Far">The other end.</param>
/// <param name="Start">The first reflection between them.</param>
/// <param name="End">The reflection after the last.</param>
internal readonly record struct Crossing(int Edge, int Near, int Far, byte Start, byte End);

/// <summary>
/// The schedule of any tree. Each edge watches one open hinge between its ends, and is looked at again only when that
/// is decided: it is then settled, or watches another.
/// </summary>
internal sealed class TreeSchedule : Schedule
{
    private readonly RigidClusters clusters;
    private readonly List<Crossing> crossings;

    /// <summary>Linked lists of the edges that watch each hinge, with indices from 1.</summary>
    private readonly int[] firstWatcher, nextWatcher;
    private readonly List<int> unsettled = [];

    /// <summary>For each top, its place from 1 on the path that is being merged.</summary>
    private readonly int[] placeOnPath;

    public TreeSchedule(Instance instance, HingeTree tree, Func<int, bool> isFlat, CancellationToken stop)
        : base(instance, tree)
    {
        clusters = new RigidClusters(tree);
        crossings = new List<Crossing>(instance.Edges.Length);
        firstWatcher = new int[instance.VertexCount];
        nextWatcher = new int[instance.Edges.Length];
        placeOnPath = new int[instance.VertexCount];
        for (int v = tree.Dimension; v < tree.VertexCount; v++)
        {
            clusters.Add(v, isFlat(v) && tree.StandsOnFace(v));
        }

        WatchAllEdges();
        Plan(new MergePlanner(clusters, AddSteps, stop));
        if (tree.IsKTree)
        {
            SortIntoComponents();
        }
        else
        {
            TieAllSteps();
        }
    }

    /// <summary>
    /// Whether some hinge is not held by its parent's cluster, which makes the schedule useless. Flat vertices can do
    /// that to a tree that was grown without regard to them, as they leave open what it took for decided.
    /// </summary>
    public bool HasLooseHinge { get; private set; }

    public ReadOnlySpan<Crossing> CrossingsOf(in Step step)
    {
        EdgeRun run = step.FirstRun < 0 ? default : Runs[step.FirstRun];
        return CollectionsMarshal.AsSpan(crossings)[run.Start..run.End];
    }

    public override int CarrierOf(int v) => clusters.CarrierOf(v);

    public override int[] FreeReflections() =>
        [.. Enumerable.Range(0, Tree.VertexCount).Skip(1).Where(v => clusters.TopOf(v) == v)];

    public override Edge[] EdgesOf(in Step step) =>
        Array.ConvertAll([.. CrossingsOf(step)], crossing => Instance.Edges[crossing.Edge]);

    protected override int EdgesSpanning(Step step) =>
        CrossingsOf(step).ToArray().Count(crossing => crossing.End - crossing.Start == step.ReflectionCount);

    private void WatchAllEdges()
    {
        Step checks = StepList[0];

        // A hinge that is no face is not yet in shape at step 0, so the checks are then left to the verifier.
        bool canCheck = Tree.IsKTree;
        for (int index = Instance.FirstEdgeOf(Tree.Dimension); index < Instance.Edges.Length; index++)
        {
            Edge edge = Instance.Edges[index];
            if (!Tree.HingeOf(edge.V).Contains(edge.U) && !TryWatch(index) && canCheck)
            {
                crossings.Add(new Crossing(index, edge.U, edge.V, 0, 0));
                checks.To = edge.V;
            }
        }

        StepList[0] = checks with { FirstRun = 0 };
        RunList.Add(new EdgeRun(0, crossings.Count, Next: -1));
    }

    private bool TryWatch(int index)
    {
        if (clusters.OpenHingeBetween(Instance.Edges[index].U, Instance.Edges[index].V) is not int hinge)
        {
            return false;
        }

        nextWatcher[index] = firstWatcher[hinge];
        firstWatcher[hinge] = index + 1;
        return true;
    }

    private void Plan(MergePlanner planner)
    {
        for (int v = Tree.Dimension; v < Tree.VertexCount; v++)
        {
            // A hinge that is no face has a shape only once its cluster has.
            while (!IsHingeRigid(v) && planner.TakeRound())
            {
            }

            HasLooseHinge |= !IsHingeRigid(v);
            planner.Arrive(v, Instance.Adjacency[v][..Instance.EdgesEndingAt(v).Length]);
        }

        while (planner.TakeRound())
        {
        }
    }

    private bool IsHingeRigid(int v)
    {
        int top = clusters.TopOf(Tree.ParentOf(v));
        foreach (int corner in Tree.HingeOf(v))
        {
            if (!clusters.Holds(top, corner))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Makes the steps for a path that is about to be merged.</summary>
    private void AddSteps((int U, int V) pair, ClusterPath path)
    {
        ReadOnlySpan<int> hinges = CollectionsMarshal.AsSpan(path.Hinges);
        int top = path.Clusters.Min(), ascent = path.Clusters.IndexOf(top);
        int driver = Instance.IndexOfEdge(pair.U, pair.V), guessed = Math.Max(hinges.Length - MaxStep, 0);
        if (hinges.Length > Hardest.Size)
        {
            Hardest = (hinges.Length, driver);
        }

        for (int i = 0; i < guessed; i++)
        {
            AddStep(hinges.Slice(i, 1), new Step { Driver = -1, FirstRun = -1, From = top, To = hinges[i] });
        }

        int first = crossings.Count, last = Settle(path, ascent, guessed);
        RunList.Add(new EdgeRun(first, crossings.Count, Next: -1));
        AddStep(
            hinges[guessed..],
            new Step
            {
                Ascent = Math.Max(ascent - guessed, 0),
                Driver = driver,
                FirstRun = RunList.Count - 1,
                From = top,
                To = last,
            });
    }

    private void AddStep(ReadOnlySpan<int> hinges, Step step)
    {
        StepList.Add(step with { FirstReflection = ReflectionList.Count, ReflectionCount = hinges.Length });
        ReflectionList.AddRange(hinges);
    }

    /// <summary>Adds the crossings of the edges that a path settles, and returns the latest vertex of those.</summary>
    private int Settle(ClusterPath path, int ascent, int guessed)
    {
        // The last merge was yet to be made when these woke, so only now can they choose a hinge.
        unsettled.ForEach(index => TryWatch(index));
        unsettled.Clear();
        for (int i = 0; i < path.Clusters.Count; i++)
        {
            placeOnPath[path.Clusters[i]] = i + 1;
        }

        int latest = 0;
        foreach (int hinge in path.Hinges)
        {
            for (int index = firstWatcher[hinge] - 1; index >= 0; index = nextWatcher[index] - 1)
            {
                Edge edge = Instance.Edges[index];
                if (PlaceOf(edge.U) is not int ofU || PlaceOf(edge.V) is not int ofV)
                {
                    unsettled.Add(index);
                    continue;
                }

                latest = Math.Max(latest, edge.V);
                crossings.Add(ofU <= ofV
                    ? new Crossing(index, edge.U, edge.V, (byte)ofU, (byte)ofV)
                    : new Crossing(index, edge.V, edge.U, (byte)ofV, (byte)ofU));
            }
        }

        path.Clusters.ForEach(top => placeOnPath[top] = 0);
        return latest;

        int? PlaceOf(int v)
        {
            int place = placeOnPath[clusters.TopOf(v)] - 1;
            if (place < 0 && !clusters.Holds(path.Clusters[ascent], v))
            {
                return null;
            }

            return Math.Max((place < 0 ? ascent : place) - guessed, 0);
        }
    }

    private void SortIntoComponents()
    {
        Step[] sorted = [.. StepList.Skip(1).OrderBy(ClusterOf)];
        sorted.CopyTo(CollectionsMarshal.AsSpan(StepList)[1..]);
        for (int i = 1; i <= sorted.Length; i++)
        {
            if (i == sorted.Length || ClusterOf(sorted[i]) != ClusterOf(sorted[i - 1]))
            {
                ComponentEnds.Add(i + 1);
            }
        }

        int ClusterOf(Step step) => clusters.TopOf(ReflectionList[step.FirstReflection]);
    }

    /// <summary>Where a hinge is no face, its vertex depends on the choices in the cluster that holds it.</summary>
    private void TieAllSteps()
    {
        foreach (ref Step step in CollectionsMarshal.AsSpan(StepList))
        {
            step.From = 0;
        }

        ComponentEnds.Add(StepList.Count);
    }
}
