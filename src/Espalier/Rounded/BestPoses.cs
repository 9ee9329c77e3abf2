namespace Espalier.Rounded;

/// <summary>The poses with the lowest scores of all that were offered.</summary>
/// <param name="capacity">How many to keep.</param>
/// <param name="maxScore">The score that even the first must be below.</param>
internal sealed class BestPoses(int capacity, double maxScore)
{
    /// <summary>By negated score, so that the worst is the first to leave.</summary>
    private readonly PriorityQueue<long, double> kept = new();

    /// <summary>The score that a pose must be below to be kept.</summary>
    public double Bound { get; private set; } = maxScore;

    public void Offer(long pose, double score)
    {
        if (!(score < Bound))
        {
            return;
        }

        kept.Enqueue(pose, -score);
        if (kept.Count > capacity)
        {
            kept.TryDequeue(out _, out double negated);
            Bound = -negated;
        }
    }

    /// <summary>Hands over the poses, best first.</summary>
    public (long Pose, double Score)[] Drain()
    {
        var poses = new (long, double)[kept.Count];
        while (kept.TryDequeue(out long pose, out double negated))
        {
            poses[kept.Count] = (pose, -negated);
        }

        return poses;
    }
}
