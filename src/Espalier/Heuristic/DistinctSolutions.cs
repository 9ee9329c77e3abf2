using Espalier.Exact;
using Espalier.Geometry;
using Espalier.Runs;

namespace Espalier.Heuristic;

/// <summary>Passes on those points of a continuum of solutions that differ enough from all before them.</summary>
internal sealed class DistinctSolutions(SolverRun run, long wanted)
{
    private readonly List<Embedding> members = [];
    private readonly double minRmsd = run.Options.MinRmsd ?? 0.1 * run.Tolerances.Unit;

    public int Count => members.Count;

    /// <summary>The solutions seen, with those that were too like a member.</summary>
    public int Offered { get; private set; }

    public long Missing => wanted - Count;

    public bool IsFull => Missing <= 0;

    public double Progress => (double)Count / wanted;

    public Embedding First => members[0];

    /// <summary>Has coordinates in the user's frame verified, and keeps them if they pass and are new.</summary>
    public bool TryAdd(double[] points, bool delivers)
    {
        // The sink turns all solutions the way of the first, but separate attempts have unrelated hands.
        if (Count > 0 && HandOf(Embedding.Adopt(run.Given.Dimension, points)) * HandOf(First) < 0)
        {
            Mirror(points);
        }

        return TryKeep(points, delivers);
    }

    /// <summary>Makes up a shortfall with mirror images, and says how things stand.</summary>
    public Outcome Close()
    {
        for (int i = 0, found = Count; i < found && !IsFull && !run.Sink.WantsOneHand; i++)
        {
            TryKeep(Mirror([.. members[i].Coordinates]), delivers: true);
        }

        string message = $"Found {Phrases.Solutions(Count)}";
        message += Count > 1 ? $" that differ by an RMSD of {minRmsd:G3} or more." : ".";
        message += IsFull ? "" : $" No other was found at an RMSD of {minRmsd:G3} or more, but there may be some.";
        message += run.Options.Shard.Count == 1
            ? ""
            : $" Part {run.Options.Shard} made attempts of its own, and other parts may find much the same.";
        return new Outcome(IsFull ? SolveStatus.Solved : SolveStatus.Undecided, message);
    }

    private bool TryKeep(double[] points, bool delivers)
    {
        if (run.Sink.Check(points) is not CheckedSolution solution)
        {
            return false;
        }

        Offered++;
        if (minRmsd > 0 && members.Exists(member => Rmsd(member, solution.Embedding) < minRmsd))
        {
            return false;
        }

        members.Add(solution.Embedding);
        if (delivers)
        {
            run.Sink.Deliver(solution);
        }

        return true;
    }

    private int HandOf(Embedding embedding) =>
        run.Sink.ChoosesHand ? Math.Sign(run.Options.Hand!(embedding))
        : run.Options.MirrorHalf != 0 && embedding.VertexCount > embedding.Dimension
            ? Chirality.Of(embedding)[embedding.Dimension]
        : 0;

    private double[] Mirror(double[] points)
    {
        for (int at = run.Given.Dimension - 1; at < points.Length; at += run.Given.Dimension)
        {
            points[at] = -points[at];
        }

        return points;
    }

    /// <summary>After the best rigid motion, unless anchors fix the frame.</summary>
    private double Rmsd(Embedding a, Embedding b) =>
        run.Frame?.FixesHand == true
            ? new SpaceK(a.Coordinates.Length).Distance(a.Coordinates, b.Coordinates) / Math.Sqrt(a.VertexCount)
            : Superposition.Rmsd(a.Dimension, a.Coordinates, b.Coordinates);
}
