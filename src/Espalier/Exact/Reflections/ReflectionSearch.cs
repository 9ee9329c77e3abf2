using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Exact.Reflections;

/// <summary>
/// Decides the partial reflections step by step, best fit first. On generic data one choice fits at each step and the
/// search is a single pass. Other choices are looked into only when it comes back to a step, and a dead end jumps back
/// to the last step that the failure depends on.
/// </summary>
internal sealed class ReflectionSearch<TGeometry>(
    Schedule schedule,
    Conformation<TGeometry> conformation,
    StepChoices<TGeometry> choices,
    SearchContext context,
    Ledger ledger)
    where TGeometry : struct, IGeometry
{
    private const int StepsBetweenReports = 256;

    private readonly Feasibility[] grades = new Feasibility[schedule.Steps.Length];
    private int stepsTaken;

    /// <summary>
    /// Each way to take the steps from <paramref name="first"/> to before <paramref name="end"/>, which must be whole
    /// components. It is in the conformation, and yielded as one mask for each step, until the next is asked for.
    /// </summary>
    public IEnumerable<ulong[]> Assignments(int first, int end)
    {
        var masks = new ulong[end - first];
        var open = new Stack<OpenChoice>();
        for (int step = first; step < end; step++)
        {
            Apply(step, 0);
        }

        int firstDoubtful = end;
        for (int step = first; !ledger.HasGivenUp; step++)
        {
            StepChoice choice;
            if (step == end)
            {
                yield return masks;
                step = Retreat(end, first, (0, int.MaxValue), open, out choice);
            }
            else if (firstDoubtful < step && !ledger.TryPursue(choices.WorkOf(step)))
            {
                step = Retreat(step, first, (0, int.MaxValue), open, out choice, lastToChange: firstDoubtful);
            }
            else if (!TryChoose(step, open, out choice))
            {
                ledger.GiveUpIfHopeless();
                step = Retreat(step, first, ReachOf(step), open, out choice);
            }

            if (step < first)
            {
                yield break;
            }

            masks[step - first] = choice.Mask;
            grades[step] = choice.Feasibility;
            Apply(step, choice.Mask);
            if (step <= firstDoubtful)
            {
                firstDoubtful = choice.Fits ? end : step;
            }
        }
    }

    /// <summary>The caveats of the current assignment to some steps.</summary>
    public Caveats CaveatsOf(int first, int end)
    {
        Caveats caveats = Caveats.None;
        foreach (Feasibility grade in grades.AsSpan(first..end))
        {
            caveats |= grade.ToCaveats();
        }

        return caveats;
    }

    public void Apply(int step, ulong mask) => conformation.Set(schedule.ReflectionsOf(schedule.Steps[step]), mask);

    private (int From, int To) ReachOf(int step) => (schedule.Steps[step].From, schedule.Steps[step].To);

    private bool Reaches(int step, (int From, int To) stretch)
    {
        ReadOnlySpan<int> reflections = schedule.ReflectionsOf(schedule.Steps[step]);
        return reflections.ContainsAnyInRange(stretch.From, stretch.To);
    }

    private bool TryChoose(int step, Stack<OpenChoice> open, out StepChoice choice)
    {
        context.Stop.ThrowIfCancellationRequested();
        if (++stepsTaken % StepsBetweenReports == 0)
        {
            context.ReportProgress("Deciding reflections");
        }

        if (choices.OnlyFitting(step) is StepChoice only)
        {
            choice = only;
            return true;
        }

        return TryNext(new OpenChoice(step, choices.All(step).GetEnumerator(), ReachOf(step)), open, out choice);
    }

    private static bool TryNext(OpenChoice rest, Stack<OpenChoice> open, out StepChoice choice)
    {
        if (!rest.Choices.MoveNext())
        {
            choice = default;
            return false;
        }

        choice = rest.Choices.Current;
        open.Push(rest);
        return true;
    }

    /// <summary>
    /// Undoes steps until one is found that has another choice and lies in the stretch to blame. Returns that step,
    /// or less than <paramref name="first"/> if there is none.
    /// </summary>
    private int Retreat(
        int step,
        int first,
        (int From, int To) blame,
        Stack<OpenChoice> open,
        out StepChoice choice,
        int lastToChange = int.MaxValue)
    {
        choice = default;
        while (--step >= first && !ledger.HasGivenUp)
        {
            context.Stop.ThrowIfCancellationRequested();
            Apply(step, 0);
            OpenChoice? rest = open.Count > 0 && open.Peek().Step == step ? open.Pop() : null;
            if (step > lastToChange || !Reaches(step, blame))
            {
                continue;
            }

            (int from, int to) = rest?.Blame ?? ReachOf(step);
            blame = (Math.Min(blame.From, from), Math.Max(blame.To, to));
            IEnumerator<StepChoice> others = rest?.Choices ?? choices.Doubtful(step).GetEnumerator();
            if (TryNext(new OpenChoice(step, others, blame), open, out choice))
            {
                return step;
            }
        }

        return first - 1;
    }

    /// <summary>
    /// A step's other choices, and the vertices whose reflections had a part in the failure of those so far.
    /// </summary>
    private readonly record struct OpenChoice(int Step, IEnumerator<StepChoice> Choices, (int From, int To) Blame);
}
