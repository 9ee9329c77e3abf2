using System.Numerics;
using Espalier.Geometry;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Heuristic;

/// <summary>Keeps those points of a continuum of solutions that differ enough from all before them.</summary>
/// <param name="context">The run.</param>
/// <param name="wanted">How many to keep.</param>
/// <param name="delivered">The part of them that goes on to the sink; null for none.</param>
internal sealed class DistinctSolutions(SearchContext context, long wanted, Shard? delivered)
{
    private readonly List<Embedding> members = [];
    private readonly double minRmsd = context.Options.MinRmsd ?? 0.1 * context.Tolerances.Unit;
    private readonly (BigInteger Start, BigInteger End) range = delivered?.RangeOf(wanted) ?? default;

    public int Count => members.Count;

    /// <summary>The solutions seen, with those that were too like a member.</summary>
    public int Offered { get; private set; }

    public long Missing => wanted - Count;

    public bool IsFull => Missing <= 0;

    public double Progress => (double)Count / wanted;

    public Embedding First => members[0];

    private int K => context.Instance.Dimension;

    /// <summary>Has coordinates in the user's frame verified, and keeps them if they pass and are new.</summary>
    public bool TryAdd(double[] points, double tolerance)
    {
        // The sink turns all solutions the way of the first, but separate attempts have unrelated hands.
        if (Count > 0 && HandOf(Embedding.Adopt(K, points)) * HandOf(First) < 0)
        {
            SolutionSink.Mirror(points, K);
        }

        return TryKeep(points, tolerance);
    }

    /// <summary>Makes up a shortfall with mirror images, and says how things stand.</summary>
    public SearchReport Close(double tolerance)
    {
        for (int i = 0, found = Count; i < found && !IsFull && !context.Sink.WantsOneHand; i++)
        {
            TryKeep(context.InUsersFrame(SolutionSink.Mirror([.. members[i].Coordinates], K)), tolerance);
        }

        List<string> remarks = [];
        if (Count > 1)
        {
            remarks.Add($"They differ by an RMSD of {minRmsd:G3} or more.");
        }

        if (!IsFull)
        {
            remarks.Add($"No other was found at an RMSD of {minRmsd:G3} or more.");
        }

        if (delivered != context.Options.Shard)
        {
            remarks.Add("Each part makes attempts of its own, so parts may find much the same.");
        }

        return new SearchReport(IsFull ? Ending.Satisfied : Ending.GaveUp)
        {
            Remark = remarks.Count > 0 ? string.Join(' ', remarks) : null,
        };
    }

    private bool TryKeep(double[] points, double tolerance)
    {
        if (context.Verify(points, tolerance) is not VerifiedSolution solution)
        {
            return false;
        }

        Offered++;
        if (minRmsd > 0 && members.Exists(member => Rmsd(member, solution.Embedding) < minRmsd))
        {
            return false;
        }

        context.Sink.Represent(solution);
        if (Count >= range.Start && Count < range.End)
        {
            context.Sink.Deliver(solution);
        }

        members.Add(solution.Embedding);
        return true;
    }

    private int HandOf(Embedding embedding)
    {
        if (context.Sink.ChoosesHand)
        {
            return Math.Sign(context.Options.Hand!(embedding));
        }

        return context.Options.MirrorHalf != 0 && embedding.VertexCount > K ? Chirality.Of(embedding)[K] : 0;
    }

    /// <summary>After the best rigid motion, unless anchors fix the frame.</summary>
    private double Rmsd(Embedding a, Embedding b)
    {
        context.Stop.ThrowIfCancellationRequested();
        return context.Frame?.FixesHand == true
            ? new SpaceK(a.Coordinates.Length).Distance(a.Coordinates, b.Coordinates) / Math.Sqrt(a.VertexCount)
            : Superposition.Rmsd(K, a.Coordinates, b.Coordinates);
    }
}
