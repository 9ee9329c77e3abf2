using System.Numerics;
using Espalier.Exact.Polishing;
using Espalier.Verification;

namespace Espalier.Runs;

/// <summary>Coordinates in the user's order and frame that the verifier has passed.</summary>
internal sealed record CheckedSolution(Embedding Embedding, Residuals Residuals);

/// <summary>
/// The one way out for solutions. It puts them in the user's order and frame, has the verifier check them against the
/// user's instance, and only then passes them on.
/// </summary>
internal sealed class SolutionSink(
    Instance instance, SolverOptions options, AnchorFrame? frame, Watch watch, Action<Embedding>? onSolution)
{
    private bool? mirrors;
    private long listed;
    private double sumOfMeans;
    private BigInteger unlisted;

    /// <summary>The largest error that a solution may have; infinite for a fit, which promises nothing.</summary>
    public double Tolerance { get; set; }

    /// <summary>The user's vertex at each place of the order that the search uses, if that differs.</summary>
    public int[]? Order { get; set; }

    /// <summary>Whether the search should skip mirror images.</summary>
    public bool WantsOneHand => frame?.FixesHand == true || options.MirrorHalf != 0;

    /// <summary>Whether the first solution decides which way round all are given.</summary>
    public bool ChoosesHand => frame is null && options.MirrorHalf == 0 && options.Hand is not null && MayMirror;

    /// <summary>Whether the first solution was made to have the hand that the options prefer.</summary>
    public bool HasPreferredHand { get; private set; }

    public Embedding? First { get; private set; }

    public BigInteger Count => listed + unlisted;

    /// <summary>Whether the verifier has turned down something that a search took for a solution.</summary>
    public bool HasRejected { get; private set; }

    public double MaxError { get; private set; }

    public double MeanError { get; private set; }

    /// <summary>Whether a mirror image will do: not if it could break a torsion or leave a start point.</summary>
    private bool MayMirror =>
        options.StartPoint is null && (options.Torsions.Count == 0 || options.Torsions.All(range => range.EitherSign));

    /// <summary>Checks and delivers a solution, and returns whether more are wanted.</summary>
    public bool Offer(double[] points)
    {
        Deliver(Check(points));
        return options.Limit is not long limit || listed < limit;
    }

    /// <summary>
    /// The solution, or null if it fails even when polished. Takes over the array. Safe on any thread.
    /// </summary>
    public CheckedSolution? Check(double[] points)
    {
        points = InUserFrame(points);
        var embedding = Embedding.Adopt(instance.Dimension, points);
        Residuals residuals = Verifier.Check(instance, embedding);
        if (residuals.MaxError > Tolerance && double.IsFinite(residuals.MaxError))
        {
            Polisher.Polish(instance, points, options.Anchors, Tolerance / 10, Tolerance, watch);
            residuals = Verifier.Check(instance, embedding);
        }

        bool meetsTorsions = double.IsInfinity(Tolerance)
            || TorsionVerifier.MaxError(options.Torsions, embedding) <= TorsionRange.Tolerance;
        return residuals.MaxError <= Tolerance && meetsTorsions ? new CheckedSolution(embedding, residuals) : null;
    }

    public void Deliver(CheckedSolution? solution)
    {
        if (solution is null)
        {
            HasRejected = true;
            return;
        }

        Embedding embedding = Orient(solution.Embedding);
        onSolution?.Invoke(embedding);
        First = listed++ == 0 ? embedding : First;
        MaxError = Math.Max(listed == 1 ? 0 : MaxError, solution.Residuals.MaxError);
        sumOfMeans += solution.Residuals.MeanError;
        MeanError = sumOfMeans / listed;
    }

    /// <summary>
    /// Takes a solution to stand for those that are counted, and to settle the hand, without delivering it.
    /// </summary>
    public void Exhibit(double[] points)
    {
        if (Check([.. points]) is CheckedSolution solution)
        {
            First = Orient(solution.Embedding);
            (MaxError, MeanError) = solution.Residuals;
        }
    }

    public void AddUnlisted(BigInteger count) => unlisted += count;

    /// <summary>Coordinates from a search, in the user's order and on the anchors. May change the array.</summary>
    public double[] InUserFrame(double[] points)
    {
        if (Order is not null)
        {
            int k = instance.Dimension;
            double[] searched = points;
            points = new double[searched.Length];
            for (int place = 0; place < Order.Length; place++)
            {
                searched.AsSpan(place * k, k).CopyTo(points.AsSpan(Order[place] * k));
            }
        }

        frame?.AlignToAnchors(points);
        return points;
    }

    /// <summary>Negating a coordinate is exact, so a mirror image has the very errors that were checked.</summary>
    private Embedding Orient(Embedding embedding)
    {
        if (mirrors is null)
        {
            int preference = ChoosesHand ? options.Hand!(embedding) : 0;
            HasPreferredHand = preference != 0;
            mirrors = preference < 0 || (options.MirrorHalf < 0 && MayMirror);
        }

        if (!mirrors.Value)
        {
            return embedding;
        }

        double[] mirrored = [.. embedding.Coordinates];
        for (int at = instance.Dimension - 1; at < mirrored.Length; at += instance.Dimension)
        {
            mirrored[at] = 0 - mirrored[at];
        }

        return Embedding.Adopt(instance.Dimension, mirrored);
    }
}
