using System.Numerics;
using Espalier.Runs;

namespace Espalier;

/// <summary>How a search ended.</summary>
public enum SolveStatus
{
    /// <summary>What was asked for was found, and each solution was checked against every distance.</summary>
    Solved,

    /// <summary>A complete search or a contradiction shows that there is no solution at this tolerance.</summary>
    Infeasible,

    /// <summary>A limit or an incomplete method ended before the question was answered.</summary>
    Undecided,

    /// <summary>The search was cancelled.</summary>
    Interrupted,

    /// <summary>A best fit was asked for and found. Its coordinates need not meet the distances.</summary>
    Fitted,
}

/// <summary>How a search ended, with its numbers.</summary>
public sealed class SolveResult
{
    internal SolveResult(SolveOutcome outcome)
    {
        Outcome = outcome;
        (Status, IsComplete, Message) = Verdict.Of(outcome.Asked, outcome.Report);
    }

    /// <summary>Whether the question was answered, and how.</summary>
    public SolveStatus Status { get; }

    /// <summary>The outcome in a sentence or two, naming vertices by their ids.</summary>
    public string Message { get; }

    /// <summary>The number of solutions listed or counted.</summary>
    public BigInteger SolutionCount => Report.Solutions;

    /// <summary>Whether those are known to be all there are; for a shard, all in its part.</summary>
    public bool IsComplete { get; }

    /// <summary>The first solution, or null. Counting gives one too.</summary>
    public Embedding? First => Outcome.First;

    /// <summary>If a heuristic search found no solution, the coordinates that came nearest; else null.</summary>
    public Embedding? BestAttempt => First is null ? Report.BestAttempt : null;

    /// <summary>The residuals and outliers of <see cref="First"/>, if that is a best fit; else null.</summary>
    public FitReport? Fit => Report.Fit;

    /// <summary>
    /// Groups of vertices that have another place than in <see cref="First"/>. The mirror image of the whole counts
    /// only where there are anchors. At most 1,000 are given, and an empty list is no proof
    /// that the solution is unique.
    /// </summary>
    public IReadOnlyList<AmbiguousGroup> Ambiguous => First is null ? [] : Report.Ambiguous;

    /// <summary>The tolerance that the outcome holds for.</summary>
    public double Tolerance => Outcome.Tolerance;

    /// <summary>
    /// Whether the distances were so rounded that the tolerance became twice their <see cref="Instance.Rounding"/>.
    /// </summary>
    public bool IsToleranceRelaxed => Outcome.IsToleranceRelaxed;

    /// <summary>The largest error of any distance in any solution listed.</summary>
    public double MaxError => Outcome.Residuals.MaxError;

    /// <summary>The mean error over all distances and the solutions listed.</summary>
    public double MeanError => Outcome.Residuals.MeanError;

    /// <summary>
    /// Whether <see cref="SolverOptions.Hand"/> told the mirror images apart, and so chose the first solution.
    /// </summary>
    public bool HasPreferredHand => Outcome.HasPreferredHand;

    /// <summary>What the order of the vertices allowed.</summary>
    public VertexOrder Order => Report.Order;

    /// <summary>
    /// The missing distance or degenerate simplex that keeps the order from being a DMDGP one, or null.
    /// </summary>
    public string? OrderDefect => Report.OrderDefect;

    /// <summary>
    /// The feasible nodes found at each level, for <see cref="SolverMethod.BranchAndPrune"/>; else null.
    /// </summary>
    public IReadOnlyList<long>? NodesPerLevel =>
        Outcome.Asked.Method == SolverMethod.BranchAndPrune ? Report.NodesPerLevel : null;

    /// <summary>What the user should know besides.</summary>
    public IReadOnlyList<string> Warnings => Outcome.Warnings;

    /// <summary>The time taken, including that spent by the receiver of the solutions.</summary>
    public TimeSpan Elapsed => Outcome.Elapsed;

    internal SolveOutcome Outcome { get; }

    internal SearchReport Report => Outcome.Report;
}
