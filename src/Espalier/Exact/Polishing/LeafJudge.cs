using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Runs;
using Espalier.Theory;
using Espalier.Verification;

namespace Espalier.Exact.Polishing;

/// <summary>
/// Settles a leaf of an exact search. It becomes a solution if refining brings it within the tolerance with every
/// vertex on its own side; otherwise it is refuted, or goes into the ledger as a doubt.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="proof">Knows how the leaf was placed.</param>
/// <param name="ledger">The task's account.</param>
/// <param name="simplices">The simplices that the leaf was built of, if it was.</param>
internal sealed class LeafJudge(SearchContext context, IBranchProof proof, Ledger ledger, SimplexTree? simplices)
{
    /// <summary>The work that polishing by conjugate gradients is charged, for each edge.</summary>
    private const int WorkOfPolishing = 1000;

    /// <summary>Past the budget, so many leaves in a row may fail that had seemed to fit.</summary>
    private const int MaxFailures = 16;

    private int failures;

    private Instance Instance => context.Instance;

    private Tolerances Tolerances => context.Tolerances;

    /// <summary>
    /// Verifies coordinates from the search, in the user's frame. Takes over the array. Safe on any thread.
    /// </summary>
    public static VerifiedSolution? Verify(SearchContext context, double[] points)
    {
        double tolerance = context.Tolerances.Relaxed;
        points = context.InUsersFrame(points);
        VerifiedSolution? solution = context.Verify(points, tolerance);
        if (solution is null)
        {
            // Putting the anchors exactly in their places passes their errors on to their neighbours.
            var budget = new WorkBudget(long.MaxValue, context.Stop);
            Refine(context.Measured, points, context.Options.Anchors, context.Tolerances, budget);
            solution = context.Verify(points, tolerance);
        }

        return solution;
    }

    /// <summary>
    /// Polishes a leaf in place, and returns the solution that it is, or null. The array must not change afterwards.
    /// </summary>
    public VerifiedSolution? Judge(double[] points, Caveats caveats)
    {
        // Most leaves need no polish, and then one pass over the edges is enough.
        double[] framed = context.InUsersFrame(context.Frame is null ? points : [.. points]);
        if (context.Verify(framed, Tolerances.Polished) is VerifiedSolution unpolished)
        {
            return Enter(unpolished, caveats);
        }

        double error = MaxError(points);
        return error <= Tolerances.Polished || TryPolish(points, error, caveats) ? Accept([.. points], caveats) : null;
    }

    /// <summary>Takes a leaf that is within the tolerance as it is. Takes over the array.</summary>
    public VerifiedSolution? Accept(double[] points, Caveats caveats)
    {
        if (Verify(context, points) is VerifiedSolution solution)
        {
            return Enter(solution, caveats);
        }

        Drop(caveats, isRefuted: false);
        return null;
    }

    /// <summary>Returns the stresses that are left, unless the instance is too large to have them.</summary>
    private static double[]? Refine(
        Instance instance, double[] points, IReadOnlyList<Anchor> pinned, Tolerances tolerances, WorkBudget budget)
    {
        if (MinimaxRefiner.For(instance, pinned, budget) is MinimaxRefiner refiner)
        {
            refiner.Refine(points, tolerances.Polished / 100, tolerances.Relaxed);
            return refiner.Stresses;
        }

        budget.Spend((long)WorkOfPolishing * instance.Edges.Length);
        Polisher.Polish(instance, points, pinned, tolerances.Polished, tolerances.Strict, budget.Stop);
        return null;
    }

    private VerifiedSolution Enter(VerifiedSolution solution, Caveats caveats)
    {
        ledger.MaxError = Math.Max(ledger.MaxError, solution.Residuals.MaxError);
        ledger.RecordSolution(caveats);
        failures = 0;
        return solution;
    }

    private bool TryPolish(double[] points, double error, Caveats caveats)
    {
        double[] leaf = [.. points];
        double[]? stresses = null;
        double left = PolishJoints(points, error);
        if (left > Tolerances.Strict && double.IsFinite(left))
        {
            stresses = Refine(Instance, points, [], Tolerances, ledger.Budget);
            left = MaxError(points);
        }
        else if (left > Tolerances.Polished && double.IsFinite(left))
        {
            Polisher.Polish(Instance, points, [], Tolerances.Polished, Tolerances.Strict, context.Stop);
            left = MaxError(points);
        }

        // A leaf that has crossed to another's side would list that solution twice.
        if (left <= Tolerances.Relaxed && (context.WantsAnyOne || KeepsSides(leaf, points)))
        {
            return true;
        }

        leaf.CopyTo(points, 0);
        if (error <= Tolerances.Relaxed)
        {
            return true;
        }

        Drop(caveats, isRefuted: stresses is not null && proof.RefutesLeaf(leaf, stresses));
        return false;
    }

    /// <summary>Turns a chain at its loosest joints if that helps, and returns the error that is left.</summary>
    private double PolishJoints(double[] points, double error)
    {
        if (simplices is not { Tree.IsPath: true } || simplices.RoundingErrors.LoosestJoints() is not [_, ..] joints)
        {
            return error;
        }

        double[] turned = [.. points];
        JointPolisher.Polish(Instance, joints, turned);
        double left = MaxError(turned);
        if (left < error)
        {
            turned.CopyTo(points, 0);
        }

        return Math.Min(left, error);
    }

    private bool KeepsSides(ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        int k = Instance.Dimension;
        for (int v = k; v < Instance.VertexCount; v++)
        {
            ReadOnlySpan<int> references = proof.ReferencesOf(v);
            int side = simplices?.IsFlat(v) == true ? 0 : Orientation.Of(before[(v * k)..], references, before);
            if (side * Orientation.Of(after[(v * k)..], references, after) < 0)
            {
                return false;
            }
        }

        return true;
    }

    private void Drop(Caveats caveats, bool isRefuted)
    {
        if (!isRefuted)
        {
            ledger.RecordDoubt();
        }

        // A search keeps out of doubtful branches once the budget is used up, but nothing else keeps it from the rest.
        ledger.Budget.Spend(Instance.Edges.Length);
        if (ledger.Budget.IsExhausted && (caveats & Caveats.Doubtful) == 0)
        {
            failures++;
            ledger.HasGivenUp |= failures > MaxFailures;
        }
    }

    private double MaxError(double[] points) =>
        Verifier.Check(Instance, Embedding.Adopt(Instance.Dimension, points)).MaxError;
}
