using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Exact.Reflections;

/// <summary>
/// The choices of reflections at each step: those that fit, best first, and then the doubtful ones that can be neither
/// refuted nor left to a twin. A step must be undone in the conformation whenever its next choice is asked for.
/// </summary>
internal sealed class StepChoices<TGeometry>(
    ErrorBounds bounds, Schedule schedule, Conformation<TGeometry> conformation, SearchContext context, Ledger ledger)
    where TGeometry : struct, IGeometry
{
    /// <summary>Larger steps meet in the middle.</summary>
    private const int MaxPlainStep = 13;

    /// <summary>A doubtful choice is compared with at most so many that fit.</summary>
    private const int MaxTwinsTried = 64;

    /// <summary>How many steps to look ahead of a doubtful choice, and how many reflections each may have.</summary>
    private const int Lookahead = 4;

    private readonly StepJudge<TGeometry> judge = new(bounds, schedule, conformation);
    private readonly SimplexProof proof = new(bounds, context, ledger) { Sides = conformation.Sides };
    private readonly Twins twins = new(bounds, schedule);
    private readonly JoinMemory<TGeometry> joins = new(schedule, conformation, ledger, context.Options.MemoryLimit);
    private readonly List<StepChoice> found = [];
    private readonly double[] scratch = new double[context.Instance.Dimension];

    /// <summary>The part of the hardest step's candidates to look at.</summary>
    public JoinShare ShareOfHardestStep { get; init; } = JoinShare.Whole;

    /// <summary>Whether some small step has had several choices that fit.</summary>
    public bool HasMetTie { get; private set; }

    /// <summary>The one choice that fits, if the step is small and there is just one. That is the usual case.</summary>
    public StepChoice? OnlyFitting(int index)
    {
        ref readonly Step step = ref schedule.Steps[index];
        if (step.ReflectionCount > MaxPlainStep)
        {
            return null;
        }

        TryEveryMask(step, unwanted: Feasibility.Doubtful);
        HasMetTie |= found.Count > 1;
        return found.Count == 1 ? found[0] : null;
    }

    /// <summary>All choices. If there are none, the dead end is recorded.</summary>
    public IEnumerable<StepChoice> All(int index) =>
        schedule.Steps[index].ReflectionCount <= MaxPlainStep
            ? OfPlainStep(index)
            : joins.Recall(index) ?? joins.Keep(index, OfJoin(index));

    /// <summary>The work of finding the choices of a step that is undone.</summary>
    public double WorkOf(int index)
    {
        Step step = schedule.Steps[index];
        return Schedule.WorkOf(joins.Recall(index) is null ? step : step with { ReflectionCount = 0 });
    }

    /// <summary>The choices of a small step that come after those that fit.</summary>
    public IEnumerable<StepChoice> Doubtful(int index)
    {
        TryEveryMask(schedule.Steps[index], unwanted: Feasibility.Infeasible);
        return found.TrueForAll(candidate => candidate.Fits)
            ? []
            : Pursued(index, found.FindAll(candidate => !candidate.Fits), found.FindAll(candidate => candidate.Fits));
    }

    private IEnumerable<StepChoice> OfPlainStep(int index)
    {
        TryEveryMask(schedule.Steps[index], unwanted: Feasibility.Doubtful);
        List<StepChoice> fitting = [.. found];
        if (fitting.Count == 0)
        {
            RecordDeadEnd(index, Nearest(schedule.Steps[index]));
        }

        foreach (StepChoice candidate in fitting)
        {
            yield return candidate;
        }

        foreach (StepChoice candidate in Doubtful(index))
        {
            yield return candidate;
        }
    }

    private IEnumerable<StepChoice> OfJoin(int index)
    {
        Step step = schedule.Steps[index];
        JoinShare share = step.Driver == schedule.Hardest.Edge ? ShareOfHardestStep : JoinShare.Whole;
        var join = new MeetInTheMiddle<TGeometry>(bounds, schedule, step, conformation, context, share);
        List<StepChoice> fitting = [];
        foreach (StepChoice candidate in join.Fitting())
        {
            if (fitting.Count < MaxTwinsTried)
            {
                fitting.Add(candidate);
            }

            yield return candidate;
        }

        if (fitting.Count == 0 && join.NearestRejected is StepChoice nearest)
        {
            RecordDeadEnd(index, nearest);
        }

        foreach (StepChoice candidate in Pursued(index, join.Doubtful(ledger), fitting))
        {
            yield return candidate;
        }
    }

    private IEnumerable<StepChoice> Pursued(int index, IEnumerable<StepChoice> doubtful, List<StepChoice> fitting)
    {
        foreach (StepChoice candidate in doubtful)
        {
            if (fitting.Take(MaxTwinsTried).Any(other => twins.DifferBy(index, candidate.Mask ^ other.Mask)))
            {
                continue;
            }

            if (ledger.Budget.IsExhausted)
            {
                ledger.RecordDoubt();
                yield break;
            }

            if (Pursues(index, candidate))
            {
                yield return candidate;
            }
        }
    }

    private bool Pursues(int index, StepChoice candidate)
    {
        ref readonly Step step = ref schedule.Steps[index];
        conformation.Set(schedule.ReflectionsOf(step), candidate.Mask);
        bool failsSoon = FailsWithin(index + 1, Lookahead);
        conformation.PlaceUpTo(step.To);
        bool pursues = failsSoon
            ? ledger.TryPursue(Schedule.WorkOf(schedule.Steps[index + 1]))
            : proof.Pursues(conformation.Points, schedule.EdgesOf(step));
        conformation.Set(schedule.ReflectionsOf(step), 0);
        return pursues;
    }

    /// <summary>
    /// Whether the next few small steps rule the branch out, which is far cheaper than an enclosure. It is left to the
    /// search to find that again, as it must learn which steps to blame.
    /// </summary>
    private bool FailsWithin(int index, int steps)
    {
        if (steps == 0 || index == schedule.Steps.Length || schedule.Steps[index].ReflectionCount > Lookahead)
        {
            return false;
        }

        ref readonly Step step = ref schedule.Steps[index];
        bool fails = true;
        for (ulong mask = 0; fails && mask < 1UL << step.ReflectionCount; mask++)
        {
            conformation.PlaceUpTo(step.To);
            if (judge.Judge(step, mask, scratch, unwanted: Feasibility.Infeasible).Feasibility < Feasibility.Infeasible)
            {
                conformation.Set(schedule.ReflectionsOf(step), mask);
                fails = FailsWithin(index + 1, steps - 1);
                conformation.Set(schedule.ReflectionsOf(step), 0);
            }
        }

        return fails;
    }

    /// <summary>Fills <see cref="found"/> with the choices that are better than unwanted, best first.</summary>
    private void TryEveryMask(in Step step, Feasibility unwanted)
    {
        conformation.PlaceUpTo(step.To);
        found.Clear();
        for (ulong mask = 0; mask < 1UL << step.ReflectionCount; mask++)
        {
            StepChoice candidate = judge.Judge(step, mask, scratch, unwanted);
            if (candidate.Feasibility < unwanted)
            {
                found.Add(candidate);
            }
        }

        if (found.Count > 1)
        {
            found.Sort();
        }
    }

    private StepChoice Nearest(in Step step)
    {
        StepChoice nearest = judge.Judge(step, 0, scratch, unwanted: null);
        for (ulong mask = 1; mask < 1UL << step.ReflectionCount; mask++)
        {
            StepChoice candidate = judge.Judge(step, mask, scratch, unwanted: null);
            if (candidate.Violation < nearest.Violation)
            {
                nearest = candidate;
            }
        }

        return nearest;
    }

    private void RecordDeadEnd(int index, StepChoice nearest) =>
        ledger.Record(new DeadEnd(index, context.Instance.Edges[nearest.Edge], nearest.Length));
}
