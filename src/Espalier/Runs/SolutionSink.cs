using System.Numerics;
using Espalier.Verification;

namespace Espalier.Runs;

/// <summary>The one way out for solutions. It gives them the hand that is wanted, and keeps their totals.</summary>
internal sealed class SolutionSink(SolverOptions options, AnchorFrame? frame, Action<Embedding>? onSolution)
{
    /// <summary>The most solutions that a report steps through.</summary>
    public const int MaxKept = 16;

    private bool? mirrors;
    private VerifiedSolution? representative;
    private long listed;
    private double sumOfMeans;
    private BigInteger unlisted;

    /// <summary>Whether the search should skip mirror images.</summary>
    public bool WantsOneHand => frame?.FixesHand == true || options.MirrorHalf != 0;

    /// <summary>Whether the first solution decides which way round all are given.</summary>
    public bool ChoosesHand => frame is null && options.MirrorHalf == 0 && options.Hand is not null && MayMirror;

    /// <summary>Whether the first solution was made to have the hand that the options prefer.</summary>
    public bool HasPreferredHand { get; private set; }

    /// <summary>The first solution delivered, or until there is one, the representative.</summary>
    public Embedding? First { get; private set; }

    /// <summary>The first few solutions, if they are for a report.</summary>
    public List<Embedding> Kept { get; } = [];

    /// <summary>The solutions that it has listed are counted here as they come again, but not passed on.</summary>
    public Checkpoint? Checkpoint { get; init; }

    /// <summary>The solution that settled the hand, as its search gave it.</summary>
    public Embedding? FirstAsFound { get; private set; }

    public long Listed => listed;

    /// <summary>How many of the next solutions an earlier run has passed on.</summary>
    public long Behind => Math.Max((Checkpoint?.Listed ?? 0) - listed, 0);

    public BigInteger Count => listed + unlisted;

    public bool IsFull => listed >= options.Limit;

    public Residuals Residuals { get; private set; }

    /// <summary>Whether a mirror image will do: not if it could break a torsion, a limit or a start point.</summary>
    private bool MayMirror =>
        options is { StartPoint: null, Bounds.Count: 0, HeldCoordinates.Count: 0 }
        && (options.Torsions.Count == 0 || options.Torsions.All(range => range.EitherSign));

    /// <summary>Negates the last coordinate of every point. That is exact, so it changes no error.</summary>
    public static double[] Mirror(double[] points, int dimension)
    {
        for (int at = dimension - 1; at < points.Length; at += dimension)
        {
            points[at] = 0 - points[at];
        }

        return points;
    }

    public void Deliver(VerifiedSolution solution)
    {
        Embedding embedding = solution == representative && listed == 0 ? First! : Orient(solution.Embedding);
        if (Behind == 0)
        {
            onSolution?.Invoke(embedding);
        }

        if (listed == 0)
        {
            First = embedding;
            Residuals = default;
        }

        if (options.IsForReport && listed < MaxKept)
        {
            Kept.Add(embedding);
        }

        if (Behind > 0)
        {
            Skip(1);
            return;
        }

        listed++;
        sumOfMeans += solution.Residuals.MeanError;
        Residuals = new Residuals(Math.Max(Residuals.MaxError, solution.Residuals.MaxError), sumOfMeans / listed);
        Checkpoint?.Listed = listed;
        Checkpoint?.Residuals = Residuals;
    }

    /// <summary>Counts some of the solutions that it is <see cref="Behind"/> by, with no need to see them.</summary>
    public void Skip(long count)
    {
        if (count > 0)
        {
            listed += count;
            Residuals = Checkpoint!.Residuals;
            sumOfMeans = Residuals.MeanError * Checkpoint.Listed;
        }
    }

    /// <summary>
    /// Takes a solution to stand for those that are only counted, and to settle the hand, unless there is one already.
    /// </summary>
    public void Represent(VerifiedSolution solution)
    {
        if (First is null)
        {
            representative = solution;
            First = Orient(solution.Embedding);
            Residuals = solution.Residuals;
        }
    }

    public void AddUnlisted(BigInteger count) => unlisted += count;

    private Embedding Orient(Embedding embedding)
    {
        if (mirrors is null)
        {
            FirstAsFound = embedding;
            int preference = ChoosesHand ? options.Hand!(embedding) : 0;
            HasPreferredHand = preference != 0;
            mirrors = preference < 0 || (options.MirrorHalf < 0 && MayMirror);
        }

        return mirrors.Value
            ? Embedding.Adopt(embedding.Dimension, Mirror([.. embedding.Coordinates], embedding.Dimension))
            : embedding;
    }
}
