using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>
/// Leaves out the blunders of a network with ample redundancy, however many they are. Under Huber's loss they keep
/// their large residuals, which makes them suspects. Each is judged by fitting its ends with and without it.
/// </summary>
internal sealed class Screening
{
    /// <summary>The chance that a network of sound observations loses one.</summary>
    public const double FalseAlarm = 0.002;

    /// <summary>In standard deviations, where the loss turns linear.</summary>
    private const double HuberDelta = 2;

    /// <summary>The share of the degrees of freedom that a median is worth.</summary>
    private const double MedianEfficiency = 0.37;

    /// <summary>With this redundancy, the largest residual at a vertex is that of the blunder.</summary>
    private const double AmpleRedundancy = 0.75;

    /// <summary>The mean square that sound readings have, at most, over the variance that their median gives.</summary>
    private const double MaxExcess = 1.5;

    private const int MaxRounds = 20, MaxRivals = 6;

    private readonly Adjustment adjustment;
    private readonly Descent descent;
    private readonly Refitting refitting;
    private readonly double critical;
    private NoiseProfile noise;

    public Screening(Adjustment adjustment, Descent descent, long redundancy)
    {
        this.adjustment = adjustment;
        this.descent = descent;
        refitting = new Refitting(adjustment, descent);
        noise = new NoiseProfile(adjustment);
        critical =
            StudentT.Critical(FalseAlarm / adjustment.Observations.Length, (long)(MedianEfficiency * redundancy));
    }

    /// <summary>Leaves the adjustment at the least squares of the rest.</summary>
    public void Run()
    {
        // A start that is far from converged, or that ignored the weights, hides blunders and makes up others.
        if (Suspects().Count == 0)
        {
            descent.Relax(descent.Whole, Descent.Finely);
            noise = new NoiseProfile(adjustment);
            if (Suspects().Count == 0 && !HasHeavyTails())
            {
                return;
            }
        }

        for (int round = 0; round < MaxRounds && LeaveOutSome(); round++)
        {
            adjustment.Context.ReportProgress("Looking for outliers");
        }

        descent.Sum.HuberDelta = double.PositiveInfinity;
        descent.Relax(descent.Whole, Descent.Finely);
        noise = new NoiseProfile(adjustment);
        int putBack = adjustment.ListLeftOut().Count(TryPutBack);
        if (putBack > 0)
        {
            descent.Relax(descent.Whole, Descent.Finely);
        }
    }

    /// <summary>Many blunders bend a least-squares fit until none stands out, but they outweigh the median.</summary>
    private bool HasHeavyTails() =>
        descent.Sum.Evaluate(descent.Whole) > MaxExcess * adjustment.Observations.Length * noise.Usual * noise.Usual;

    /// <summary>Returns whether another round is called for.</summary>
    private bool LeaveOutSome()
    {
        double before = noise.Usual;
        descent.Sum.HuberDelta = HuberDelta * before;
        descent.Relax(descent.Whole, Descent.Roughly);
        noise = new NoiseProfile(adjustment);
        int leftOut = 0;
        foreach (int suspect in Suspects())
        {
            leftOut += IsSuspect(suspect) && TryLeaveOutAt(suspect) ? 1 : 0;
        }

        return leftOut > 0 || noise.Usual < 0.9 * before;
    }

    /// <summary>The square of a weighted residual. Of an interval, only what lies outside it counts.</summary>
    private double MisfitOf(int index) => adjustment.Observations[index].IsReading
        ? adjustment.TermOf(index).Loss
        : Math.Pow(adjustment.ErrorOf(index), 2);

    private double LimitOf(int index) => Math.Pow(critical * noise.NoiseOf(adjustment.Observations[index]), 2);

    /// <summary>A studentized residual, with more allowance the rougher its redundancy number is.</summary>
    private bool IsSuspect(int index)
    {
        double redundancy = noise.RedundancyOf(index), allowance = (1 + redundancy) / 2;
        return !adjustment.IsLeftOut[index]
            && MisfitOf(index) > LimitOf(index) * redundancy * allowance * allowance
            && adjustment.ErrorOf(index) > adjustment.Context.Tolerances.Relaxed * redundancy;
    }

    private List<int> Suspects()
    {
        double redundancy = noise.SmallestRedundancy();
        double floor = Math.Pow(critical * noise.Least * (1 + redundancy) / 2, 2) * redundancy;
        descent.Sum.Evaluate(descent.Whole);
        if (descent.Sum.Largest <= floor)
        {
            return [];
        }

        IEnumerable<int> suspects = Enumerable.Range(0, adjustment.Observations.Length)
            .Where(index => adjustment.TermOf(index).Loss > floor && IsSuspect(index));
        return [.. suspects.OrderByDescending(MisfitOf)];
    }

    /// <summary>Leaves out the suspect, or whichever of its rivals at either end it is better to do without.</summary>
    private bool TryLeaveOutAt(int suspect)
    {
        adjustment.Context.Stop.ThrowIfCancellationRequested();
        if (noise.RedundancyOf(suspect) >= AmpleRedundancy)
        {
            adjustment.IsLeftOut[suspect] = true;
            return true;
        }

        // The ends may only be on the wrong side.
        Part ends = refitting.EndsOf(suspect);
        refitting.Refit(ends, suspect);
        if (!IsSuspect(suspect))
        {
            return false;
        }

        double[] start = ends.Save(adjustment), best = start;
        (int Index, double Sum) culprit = (suspect, double.PositiveInfinity);
        IEnumerable<int> rivals = ends.Observations!.Where(index => !adjustment.IsLeftOut[index]);
        foreach (int rival in rivals.OrderByDescending(MisfitOf).Take(MaxRivals).Prepend(suspect).Distinct().ToArray())
        {
            adjustment.IsLeftOut[rival] = true;
            double sum = refitting.Refit(ends, rival);
            if (sum < culprit.Sum - noise.Usual * noise.Usual)
            {
                culprit = (rival, sum);
                best = ends.Save(adjustment);
            }

            adjustment.IsLeftOut[rival] = false;
            ends.Restore(adjustment, start);
        }

        adjustment.IsLeftOut[culprit.Index] = true;
        ends.Restore(adjustment, best);
        return true;
    }

    /// <summary>Puts an observation back unless that raises the sum of squares by more than the noise could.</summary>
    private bool TryPutBack(int index)
    {
        adjustment.Context.Stop.ThrowIfCancellationRequested();
        double misfit = MisfitOf(index), limit = LimitOf(index), redundancy = noise.RedundancyOf(index);
        bool fits = misfit <= limit || adjustment.ErrorOf(index) <= adjustment.Context.Tolerances.Relaxed;
        bool isPlain =
            !adjustment.Observations[index].IsReading || (redundancy >= AmpleRedundancy && misfit > 2 * limit);
        if (fits || isPlain)
        {
            adjustment.IsLeftOut[index] = !fits;
            return fits;
        }

        Part ends = refitting.EndsOf(index);
        double[] start = ends.Save(adjustment);
        double without = descent.Sum.Evaluate(ends);
        adjustment.IsLeftOut[index] = false;
        if (ends.Vertices.Length > 0 && refitting.Refit(ends, index) - without <= limit)
        {
            return true;
        }

        adjustment.IsLeftOut[index] = true;
        ends.Restore(adjustment, start);
        return false;
    }
}
