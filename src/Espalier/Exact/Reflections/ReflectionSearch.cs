using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>
/// Decides the partial reflections step by step, best fit first. On generic data one choice fits at each step and the
/// search is a single pass. Where more fit they are all kept, and a dead end jumps back to the last step that the
/// failure depends on.
/// </summary>
internal sealed class ReflectionSearch<TGeometry>
    where TGeometry : struct, IGeometry
{
    /// <summary>Larger steps meet in the middle.</summary>
    private const int LargestPlainStep = 13;

    private readonly Chain chain;
    private readonly SolverRun run;
    private readonly StepJudge<TGeometry> judge;
    private readonly List<Candidate> fitting = [];
    private readonly double[] scratch;
    private int stepsTaken;

    public ReflectionSearch(TGeometry geometry, Chain chain, Schedule schedule, SolverRun run)
    {
        this.chain = chain;
        this.run = run;
        Schedule = schedule;
        Conformation = new Conformation<TGeometry>(geometry, chain);
        judge = new StepJudge<TGeometry>(chain, schedule, Conformation);
        scratch = new double[geometry.Dimension];
    }

    public Schedule Schedule { get; }

    public Conformation<TGeometry> Conformation { get; }

    /// <summary>The part of the hardest step's candidates that this search looks at.</summary>
    public Shard ShardOfHardestStep { get; init; }

    /// <summary>
    /// Each way to take the steps from <paramref name="first"/> to before <paramref name="end"/>, which must be whole
    /// components. It is in <see cref="Conformation"/>, and yielded as one mask for each step, until the next is asked
    /// for.
    /// </summary>
    public IEnumerable<ulong[]> Assignments(int first, int end)
    {
        var masks = new ulong[end - first];
        var open = new Stack<OpenChoice>();
        for (int step = first; step < end; step++)
        {
            Apply(step, 0);
        }

        for (int step = first; step >= first; step++)
        {
            ulong mask = 0;
            if (step == end)
            {
                yield return masks;
                step = Retreat(end, first, (0, int.MaxValue), open, out mask);
            }
            else if (!TryChoose(step, open, out mask))
            {
                run.CheckPatience(run.Evidence);
                step = Retreat(step, first, ReachOf(step), open, out mask);
            }

            if (step < first)
            {
                yield break;
            }

            Apply(step, masks[step - first] = mask);
        }
    }

    public void Apply(int step, ulong mask) => Conformation.Set(Schedule.ReflectionsOf(Schedule.Steps[step]), mask);

    private (int From, int To) ReachOf(int step) => (Schedule.Steps[step].From, Schedule.Steps[step].To);

    private bool TryChoose(int index, Stack<OpenChoice> open, out ulong mask)
    {
        if ((++stepsTaken & 0xFF) == 0)
        {
            run.Watch.ThrowIfStopped();
            run.Watch.Report("Deciding reflections");
        }

        ref readonly Step step = ref Schedule.Steps[index];
        Conformation.PlaceUpTo(step.To);
        IEnumerator<ulong> choices;
        if (step.ReflectionCount > LargestPlainStep)
        {
            Shard shard = step.Driver == Schedule.Hardest.Edge ? ShardOfHardestStep : default;
            choices = new MeetInTheMiddle<TGeometry>(chain, Schedule, index, Conformation, run, shard)
                .Choices()
                .GetEnumerator();
        }
        else if (TryEveryMask(index, step) > 1)
        {
            choices = fitting.ConvertAll(candidate => candidate.Mask).GetEnumerator();
        }
        else
        {
            mask = fitting.Count == 1 ? fitting[0].Mask : 0;
            return fitting.Count == 1;
        }

        bool found = choices.MoveNext();
        mask = found ? choices.Current : 0;
        if (found)
        {
            open.Push(new OpenChoice(index, choices) { Blame = ReachOf(index) });
        }

        return found;
    }

    /// <summary>
    /// Fills <see cref="fitting"/>, best first. A marginal fit is taken only where there is no good one.
    /// </summary>
    private int TryEveryMask(int index, in Step step)
    {
        fitting.Clear();
        for (ulong mask = 0; mask < 1UL << step.ReflectionCount; mask++)
        {
            Candidate candidate = judge.Judge(step, mask, scratch);
            run.Evidence.HasDoubt |= candidate.Fit is Fit.Marginal or Fit.Doubtful;
            if (candidate.Fit <= Fit.Marginal)
            {
                fitting.Add(candidate);
            }
        }

        if (fitting.Count > 1)
        {
            fitting.Sort();
            fitting.RemoveAll(fitting[0].Fit == Fit.Good ? candidate => candidate.Fit != Fit.Good : _ => false);
        }
        else if (fitting.Count == 0)
        {
            RecordDeadEnd(index, step);
        }

        return fitting.Count;
    }

    private void RecordDeadEnd(int index, in Step step)
    {
        Candidate nearest = judge.Judge(step, 0, scratch, thoroughly: true);
        for (ulong mask = 1; mask < 1UL << step.ReflectionCount; mask++)
        {
            Candidate candidate = judge.Judge(step, mask, scratch, thoroughly: true);
            nearest = candidate.Miss < nearest.Miss ? candidate : nearest;
        }

        run.Evidence.Record(new DeadEnd(index, chain.Instance.Edges[nearest.Edge], nearest.Length));
    }

    /// <summary>
    /// Undoes steps until one is found that has another choice and lies in the stretch to blame. Returns that step,
    /// or less than <paramref name="first"/> if there is none.
    /// </summary>
    private int Retreat(int step, int first, (int From, int To) blame, Stack<OpenChoice> open, out ulong mask)
    {
        mask = 0;
        while (open.Count > 0)
        {
            Apply(--step, 0);
            ReadOnlySpan<int> reflections = Schedule.ReflectionsOf(Schedule.Steps[step]);
            OpenChoice? choice = open.Peek().Step == step ? open.Pop() : null;
            if (reflections.IsEmpty || reflections[0] > blame.To || reflections[^1] < blame.From)
            {
                continue;
            }

            (int from, int to) = choice?.Blame ?? ReachOf(step);
            blame = (Math.Min(blame.From, from), Math.Max(blame.To, to));
            if (choice is not null && choice.Rest.MoveNext())
            {
                choice.Blame = blame;
                open.Push(choice);
                mask = choice.Rest.Current;
                return step;
            }
        }

        return first - 1;
    }

    private sealed record OpenChoice(int Step, IEnumerator<ulong> Rest)
    {
        /// <summary>The vertices whose reflections had a part in the failure of its choices so far.</summary>
        public (int From, int To) Blame { get; set; }
    }
}
