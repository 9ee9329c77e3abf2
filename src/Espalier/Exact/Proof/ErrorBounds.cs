using Espalier.Theory;

namespace Espalier.Exact.Proof;

/// <summary>
/// Grades the violation of a pruning edge by how far the tolerance can move its length. The <see cref="Levers"/> are
/// worked out when first needed, as a search that succeeds at once needs none. Threads may share the bounds.
/// </summary>
internal sealed class ErrorBounds(SimplexTree simplices, Tolerances tolerances, CancellationToken stop)
{
    public SimplexTree Simplices => simplices;

    /// <inheritdoc cref="Levers.Caveats"/>
    public Caveats Caveats => Levers.Caveats;

    /// <inheritdoc cref="Levers.ImpossibleVertex"/>
    public int? ImpossibleVertex => Levers.ImpossibleVertex;

    private Levers Levers => field ??= simplices.Tree.IsPath
        ? new ChainLevers(simplices, tolerances, stop)
        : new TreeLevers(simplices, tolerances, stop);

    public bool IsNearlyFlat(int v) => Levers.IsNearlyFlat[v];

    /// <summary>The largest violation that is <see cref="Feasibility.Marginal"/>.</summary>
    public double MaxMarginal(in Edge edge) => tolerances.Strict + simplices.RoundingErrors.Of(edge);

    /// <summary>The largest violation that is <see cref="Feasibility.Doubtful"/>.</summary>
    public double MaxDoubtful(in Edge edge) =>
        tolerances.Relaxed + simplices.RoundingErrors.Of(edge) + Levers.MaxChange(edge);

    /// <summary>The same for one branch, whose own levers are shorter.</summary>
    public double MaxDoubtful(in Edge edge, ReadOnlySpan<double> points)
    {
        double general = MaxDoubtful(edge), change = Levers.MaxChange(edge, points, general);
        return Math.Min(tolerances.Relaxed + simplices.RoundingErrors.Of(edge) + change, general);
    }

    public bool IsFeasible(double violation) => violation <= tolerances.Strict;

    /// <summary>Grades a violation. Without <paramref name="proves"/>, all that does not fit is doubtful.</summary>
    public Feasibility Grade(in Edge edge, double violation, bool proves = true)
    {
        if (IsFeasible(violation))
        {
            return Feasibility.Feasible;
        }

        if (violation <= MaxMarginal(edge))
        {
            return Feasibility.Marginal;
        }

        return proves && violation > MaxDoubtful(edge) ? Feasibility.Infeasible : Feasibility.Doubtful;
    }
}
