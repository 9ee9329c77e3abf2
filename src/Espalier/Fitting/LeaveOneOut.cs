using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>
/// Finds the blunders of a small network, where one inflates the very noise that should expose it, and may have the
/// smaller residual. So each suspect is left out in turn, and the whole fitted again. The best of them is judged by
/// Student's t against the noise of the rest. Two blunders mask each other, so the search goes on past a failed test.
/// </summary>
internal sealed class LeaveOneOut(Adjustment adjustment, Descent descent, Linearization linearization)
{
    /// <summary>The suspects by their studentized residuals, at first and after a failed test.</summary>
    private const int FirstSuspects = 6, LaterSuspects = 3;

    /// <summary>How many tests in a row may fail.</summary>
    private const int MaxMasked = 3;

    /// <summary>The degrees of freedom that must remain for a test after a failed one.</summary>
    private const int MinLeftWhenMasked = 4;

    /// <summary>An observation that the others check less than this cannot be judged.</summary>
    private const double MinRedundancy = 1e-3;

    /// <summary>
    /// One degree of freedom makes the critical value a thousand or more. A t above 50 is enough for an error of 5% of
    /// the usual distance, since few instruments have such noise.
    /// </summary>
    private const double GrossT = 50, GrossShare = 0.05;

    /// <summary>Two suspects whose sums differ by less than so many variances cannot be told apart.</summary>
    private const double Tie = 4;

    private readonly Refitting refitting = new(adjustment, descent);
    private readonly Part whole = descent.Whole;

    /// <summary>Leaves the adjustment at the least squares of the rest, and returns the pairs that are ties.</summary>
    public List<(int LeftOut, int Rival)> Run()
    {
        // The start is near a robust fit, where blunders have their whole residuals.
        double[] robust = whole.Save(adjustment);
        int[] byResidual = [.. Enumerable.Range(0, adjustment.Observations.Length).OrderByDescending(LossOf)];
        double sum = descent.Relax(whole, Descent.Finely);
        double[] accepted = whole.Save(adjustment);
        List<Step> steps = [];
        int passed = 0;
        while (steps.Count - passed < MaxMasked && Choose(steps.Count - passed, byResidual, robust) is Step step)
        {
            steps.Add(step);
            adjustment.IsLeftOut[step.Index] = true;
            whole.Restore(adjustment, step.Points);
            if (IsSignificant(step.Index, sum, step.Sum, step.Redundancy, masked: steps.Count - 1 - passed))
            {
                passed = steps.Count;
                accepted = step.Points;
            }

            sum = step.Sum;
        }

        steps[passed..].ForEach(step => adjustment.IsLeftOut[step.Index] = false);
        whole.Restore(adjustment, accepted);
        PutBackInnocent();
        descent.Relax(whole, Descent.Finely);
        return
        [
            .. from step in steps
               where adjustment.IsLeftOut[step.Index] && step.Rival >= 0 && !adjustment.IsLeftOut[step.Rival]
               select (step.Index, step.Rival),
        ];
    }

    private double LossOf(int index) => adjustment.TermOf(index).Loss;

    private double VarianceOf(double sum, long redundancy) =>
        Math.Max(sum / Math.Max(redundancy, 1), adjustment.MinNoise * adjustment.MinNoise);

    /// <summary>The observation that it is best to do without next; null if too little is left to judge by.</summary>
    private Step? Choose(int masked, int[] byResidual, double[] robust)
    {
        if (linearization.FindRedundancies() is not double[] redundancies)
        {
            return null;
        }

        long left = (long)Math.Round(redundancies.Sum()) - 1;
        bool isExplained = descent.Sum.Evaluate(whole) <= left * adjustment.MinNoise * adjustment.MinNoise;
        if (isExplained || left < (masked > 0 ? MinLeftWhenMasked : 1))
        {
            return null;
        }

        double[] start = whole.Save(adjustment);
        bool CanBeJudged(int index) => redundancies[index] > MinRedundancy;
        IEnumerable<int> studentized = Enumerable.Range(0, redundancies.Length)
            .Where(CanBeJudged)
            .OrderByDescending(index => LossOf(index) / redundancies[index])
            .Take(masked > 0 ? LaterSuspects : FirstSuspects);
        int[] suspects = [.. studentized.Union(masked > 0 ? [] : AtWorstVertex().Where(CanBeJudged))];
        Step[] trials =
        [
            .. suspects.Select(index => Without(index, start, left)),
            .. byResidual.Where(CanBeJudged).Take(2).Select(index => Without(index, robust, left)),
        ];
        whole.Restore(adjustment, start);
        if (trials.MinBy(trial => trial.Sum) is not Step best)
        {
            return null;
        }

        double tie = best.Sum + Tie * VarianceOf(best.Sum, left);
        return best with { Rival = Array.Find(trials, one => one.Index != best.Index && one.Sum < tie)?.Index ?? -1 };
    }

    /// <summary>A blunder that has drawn a vertex to its mirror image may fit there better than the rest.</summary>
    private int[] AtWorstVertex()
    {
        int[][] atVertices = Array.ConvertAll(whole.Vertices, v => adjustment.ObservationsAt(v).ToArray());
        return atVertices.MaxBy(indices => indices.Where(index => !adjustment.IsLeftOut[index]).Sum(LossOf)) ?? [];
    }

    private Step Without(int index, double[] start, long redundancy)
    {
        whole.Restore(adjustment, start);
        adjustment.IsLeftOut[index] = true;
        double sum = refitting.Refit(whole, index);
        adjustment.IsLeftOut[index] = false;
        return new Step(index, sum, redundancy, whole.Save(adjustment));
    }

    /// <summary>Judges an observation that is left out, by the sums with and without it.</summary>
    private bool IsSignificant(int index, double with, double without, long redundancy, int masked)
    {
        // Each sound observation that was left out before makes the rest look better than they are.
        double t = Math.Sqrt(Math.Max(with - without, 0) / VarianceOf(without, redundancy));
        double chance = Screening.FalseAlarm / adjustment.Observations.Length / Math.Pow(20, masked);
        double error = adjustment.ErrorOf(index);
        bool isGross = t > GrossT && error > GrossShare * adjustment.Network.Spacing && masked == 0;
        return error > adjustment.Context.Tolerances.Relaxed && (isGross || t > StudentT.Critical(chance, redundancy));
    }

    /// <summary>Of several that were left out, some may only have been in the way.</summary>
    private void PutBackInnocent()
    {
        foreach (int index in adjustment.ListLeftOut().OrderBy(LossOf).ToArray())
        {
            double without = descent.Relax(whole, Descent.Roughly);
            long redundancy = Scatter.RedundancyOf(adjustment, linearization);
            double[] start = whole.Save(adjustment);
            adjustment.IsLeftOut[index] = false;
            double with = refitting.Refit(whole, index);
            double[] withIt = whole.Save(adjustment);
            whole.Restore(adjustment, start);
            adjustment.IsLeftOut[index] = IsSignificant(index, with, without, redundancy, masked: 0);
            if (!adjustment.IsLeftOut[index])
            {
                whole.Restore(adjustment, withIt);
            }
        }
    }

    /// <summary>The fit without one more observation.</summary>
    private sealed record Step(int Index, double Sum, long Redundancy, double[] Points)
    {
        /// <summary>Another that it would do as well to leave out, or -1.</summary>
        public int Rival { get; init; } = -1;
    }
}
