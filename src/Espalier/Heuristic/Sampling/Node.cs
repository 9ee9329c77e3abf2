namespace Espalier.Heuristic.Sampling;

/// <summary>A partial solution in a <see cref="Beam"/>.</summary>
/// <param name="points">Its points; those of unplaced vertices mean nothing.</param>
/// <param name="inherited">The penalty of its parent.</param>
internal sealed class Node(double[] points, double inherited)
{
    public double[] Points => points;

    /// <summary>What its newest vertex has added to the penalty.</summary>
    public double Added { get; set; }

    public double Penalty => inherited + Added;

    /// <summary>Whether the last relaxation took away much of what was added.</summary>
    public bool IsYielding { get; set; }

    /// <summary>The children that have yet to take its points.</summary>
    public int PendingChildren { get; set; }
}
