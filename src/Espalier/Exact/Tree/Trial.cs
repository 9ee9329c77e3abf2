using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Tree;

/// <summary>
/// How a position meets its distances: the one that it misses most, and the length that it gives that one.
/// </summary>
internal readonly record struct Trial(Fit Fit, double Miss, Edge Edge, double Length)
{
    /// <summary>
    /// Puts the better position first, and returns how many of the two to keep. A marginal fit is kept only where
    /// there is no good one.
    /// </summary>
    public static int Keep(Trial first, Trial? other, Span<double> point, Span<double> sibling, Evidence evidence)
    {
        if (other is Trial second && (second.Fit < first.Fit || (second.Fit == first.Fit && second.Miss < first.Miss)))
        {
            (first, other) = (second, first);
            for (int axis = 0; axis < point.Length; axis++)
            {
                (point[axis], sibling[axis]) = (sibling[axis], point[axis]);
            }
        }

        evidence.HasDoubt |= first.Fit is Fit.Marginal or Fit.Doubtful || other?.Fit is Fit.Marginal or Fit.Doubtful;
        if (first.Fit > Fit.Marginal)
        {
            evidence.Record(new DeadEnd(first.Edge.V, first.Edge, first.Length));
            return 0;
        }

        return other?.Fit == first.Fit ? 2 : 1;
    }
}
