using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Exact.Proof;

/// <summary>A distance that a search could not meet.</summary>
/// <param name="Depth">How far the search had come.</param>
/// <param name="Edge">The distance.</param>
/// <param name="Length">The nearest length that it reached.</param>
internal readonly record struct DeadEnd(int Depth, Edge Edge, double Length)
{
    public double Violation => Edge.Violation(Length);
}

/// <summary>
/// The running account of one task of an exact search: what it has dropped, and the work that it may still spend on
/// branches in doubt.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="isClaimLostBefore">Whether an earlier part of the search has left a doubt.</param>
/// <param name="workOfSearch">What the search itself takes, if that is much. Doubts may take as much again.</param>
internal sealed class Ledger(SearchContext context, bool isClaimLostBefore = false, long workOfSearch = 0)
{
    /// <summary>
    /// The work to spend on doubts without finding a solution: about a second, and more on a large input.
    /// </summary>
    private const long Work = 300_000_000, WorkPerVertex = 20_000;

    /// <summary>The same where a heuristic is waiting to find the one solution that is wanted.</summary>
    private const long WorkInHaste = 400_000;

    /// <summary>The same once nothing can be proved, when doubts are pursued only for the odd solution.</summary>
    private const long WorkWithoutClaim = 3_000_000;

    /// <summary>After this many dead ends and no solution, it is time to ask whether there can be one.</summary>
    private const long DeadEndsBeforeAsking = 5000;

    /// <summary>After this many, a search that has a fallback leaves the question to that.</summary>
    private const long DeadEndsBeforeFallback = 300;

    private DeadEnd? deepest;
    private Contradiction? contradiction;
    private bool hasSolution;

    public WorkBudget Budget { get; } = new(
        context.IsInHaste ? WorkInHaste : Work + WorkPerVertex * context.Instance.VertexCount + workOfSearch,
        context.Stop);

    public long DeadEnds { get; private set; }

    /// <summary>See <see cref="SearchReport.Doubts"/>.</summary>
    public long Doubts { get; private set; }

    /// <summary>See <see cref="SearchReport.IsBlurred"/>.</summary>
    public bool IsBlurred { get; private set; }

    /// <summary>Whether the task should end, though its tree has more branches.</summary>
    public bool HasGivenUp { get; set; }

    /// <summary>See <see cref="SearchReport.MaxError"/>.</summary>
    public double MaxError { get; set; }

    /// <summary>Whether the search can no longer be complete.</summary>
    public bool HasLostClaim => isClaimLostBefore || Doubts > 0 || IsBlurred;

    private int? Suspect => deepest is DeadEnd deadEnd ? context.UsersVertexAt(deadEnd.Edge.V) : null;

    public void Record(DeadEnd deadEnd)
    {
        DeadEnds++;
        KeepDeeper(deadEnd);
    }

    /// <summary>Enters a branch that was dropped with no proof.</summary>
    public void RecordDoubt()
    {
        Doubts++;
        CutBudgetIfClaimIsLost();
    }

    /// <summary>
    /// Charges for work in a doubtful branch, or enters the branch as dropped if the budget is used up.
    /// </summary>
    public bool TryPursue(double work)
    {
        if (!Budget.Affords(work))
        {
            RecordDoubt();
            return false;
        }

        Budget.Spend((long)work);
        return true;
    }

    public void RecordSolution(Caveats caveats)
    {
        // Refined, a branch that stands for both sides of a vertex may hold a solution on each.
        const Caveats refinedNearFlat = Caveats.Doubtful | Caveats.NearlyFlat;
        IsBlurred |= (caveats & Caveats.Blurred) != 0 || (caveats & refinedNearFlat) == refinedNearFlat;
        hasSolution = true;
        if (!HasLostClaim || (caveats & Caveats.Doubtful) != 0)
        {
            Budget.Renew();
        }

        CutBudgetIfClaimIsLost();
    }

    public void Clear()
    {
        deepest = null;
        DeadEnds = Doubts = 0;
        Budget.Renew();
        CutBudgetIfClaimIsLost();
    }

    /// <summary>Takes in the account of a later task.</summary>
    public void Include(Ledger other)
    {
        DeadEnds += other.DeadEnds;
        Doubts += other.Doubts;
        IsBlurred |= other.IsBlurred;
        MaxError = Math.Max(MaxError, other.MaxError);
        HasGivenUp |= other.HasGivenUp;
        contradiction ??= other.contradiction;
        if (other.deepest is DeadEnd deadEnd)
        {
            KeepDeeper(deadEnd);
        }
    }

    /// <summary>Notes the account of a search that has not given up.</summary>
    public void Save(BinaryWriter notes)
    {
        notes.Write(DeadEnds);
        notes.Write(Doubts);
        notes.Write(IsBlurred);
        notes.Write(MaxError);
        notes.Write(deepest is not null);
        if (deepest is (int depth, Edge edge, double length))
        {
            notes.Write(depth);
            notes.Write(context.Instance.IndexOfEdge(edge.U, edge.V));
            notes.Write(length);
        }
    }

    public void Restore(BinaryReader notes)
    {
        DeadEnds = notes.ReadInt64();
        Doubts = notes.ReadInt64();
        IsBlurred = notes.ReadBoolean();
        MaxError = notes.ReadDouble();
        deepest = notes.ReadBoolean()
            ? new DeadEnd(notes.ReadInt32(), context.Instance.Edges[notes.ReadInt32()], notes.ReadDouble())
            : null;
    }

    /// <summary>
    /// Gives up a search that keeps failing, if there is a contradiction or the data are probably inexact. It looks at
    /// the sink, so it is only for the thread that delivers solutions.
    /// </summary>
    public void GiveUpIfHopeless()
    {
        HasGivenUp |= context.HasFallback && DeadEnds > DeadEndsBeforeFallback;
        if (DeadEnds > DeadEndsBeforeAsking && context.Sink.First is null)
        {
            contradiction = context.Contradictions.Find(Suspect, context.Stop);
            bool isInexact = Doubts > 0 && context is { MayBeInexact: true, Options.Method: SolverMethod.Auto };
            HasGivenUp |= contradiction is not null || isInexact;
        }
    }

    /// <summary>The report of a search that has ended so, unless it gave up first.</summary>
    public SearchReport ToReport(Ending ending) => new(ending)
    {
        Ending = HasGivenUp && ending == Ending.Exhausted ? Ending.GaveUp : ending,
        Doubts = Doubts,
        IsBlurred = IsBlurred,
        Obstacle = context.Sink.First is null ? DescribeObstacle() : null,
        Suspect = Suspect,
        Contradiction = contradiction,
        MaxError = MaxError,
    };

    /// <summary>
    /// Inexact data may have all their solutions in doubtful branches, so the first gets the whole budget.
    /// </summary>
    private void CutBudgetIfClaimIsLost()
    {
        if (HasLostClaim && (hasSolution || !context.MayBeInexact))
        {
            Budget.CutTo(WorkWithoutClaim);
        }
    }

    private void KeepDeeper(DeadEnd next)
    {
        bool isDeeper = deepest is not DeadEnd known
            || next.Depth > known.Depth
            || (next.Depth == known.Depth && next.Violation < known.Violation);
        if (isDeeper && double.IsFinite(next.Length))
        {
            deepest = next;
        }
    }

    private Obstacle? DescribeObstacle()
    {
        if (deepest is not (int depth, Edge edge, double length))
        {
            return null;
        }

        string description = $"The distance between {context.Instance.Describe([edge.U, edge.V])} is "
            + $"{edge.DescribeBounds(length)}, and the nearest length reached was {edge.DescribeLength(length)}.";
        return new Obstacle(depth, edge.Violation(length), description);
    }
}
