using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Runs;

namespace Espalier.Heuristic;

/// <summary>
/// Looks for more dimensions in which distances can be met that were not met in K. It makes a few attempts on a small
/// budget, and names a dimension only with a verified solution in it, so finding none shows nothing.
/// </summary>
internal static class HigherDimension
{
    /// <summary>Up to so many distances, the next dimensions are tried without a sign that they would do.</summary>
    private const int MaxEdgesToGuess = 3000, Guesses = 2;

    /// <summary>Beyond these, even one attempt would be noticed.</summary>
    private const int MaxEdges = 100_000, MaxEdgesOfMatrix = 2_000_000;

    /// <summary>How far above K the cliques are followed.</summary>
    private const int MaxAdded = 16;

    /// <summary>The work for each dimension. The least takes some hundredths of a second.</summary>
    private const long MinWork = 4_000_000, WorkPerEdge = 200;

    private const int FurtherAttempts = 3;

    /// <summary>The dimension, or null. Anchors, torsions and the hand of a protein all belong to K.</summary>
    public static int? Find(SearchContext context, SearchReport failure)
    {
        Instance instance = context.Measured;
        bool hasFailed = failure.IsExhaustive || failure.Contradiction is not null || failure.Ending == Ending.GaveUp;
        bool isBoundToK = context.Options is not { Anchors.Count: 0, Torsions.Count: 0, StartPoint: null, Hand: null };
        if (!hasFailed || isBoundToK || context.Options.Shard.Count > 1 || context.Contradictions.HasShortPath
            || instance.Edges.Length > (CompleteMatrix.Is(instance) ? MaxEdgesOfMatrix : MaxEdges))
        {
            return null;
        }

        foreach (int dimension in Candidates(context))
        {
            if (IsMet(instance.InDimension(dimension), context))
            {
                return dimension;
            }
        }

        return null;
    }

    private static IEnumerable<int> Candidates(SearchContext context)
    {
        Instance instance = context.Measured;
        int highest = Math.Min(Math.Min(instance.Dimension + MaxAdded, Limits.MaxDimension), instance.VertexCount - 1);
        bool isSmall = instance.Edges.Length <= MaxEdgesToGuess;
        int guessed = Math.Min(instance.Dimension + (isSmall ? Guesses : 0), highest);
        for (int dimension = instance.Dimension + 1; dimension <= guessed; dimension++)
        {
            yield return dimension;
        }

        if (guessed < highest && !instance.HasIntervals)
        {
            double error = Math.Max(instance.Rounding / 2, context.Tolerances.Finest);
            int rank = ApparentRank.Of(instance.InDimension(highest), error, context.Stop);

            // The highest rank means that none was seen, unless the points are a simplex.
            if (rank > guessed && (rank < highest || rank == instance.VertexCount - 1))
            {
                yield return rank;
            }
        }
    }

    private static bool IsMet(Instance raised, SearchContext given)
    {
        var options = new SolverOptions { Tolerance = given.Options.Tolerance, Seed = given.Options.Seed, Threads = 1 };
        var context = new SearchContext(raised, options, onSolution: null) { Stop = given.Stop };
        var network = new Network(raised, []);
        var attempts = new Attempts(context, network, Survey.Of(network, context, knownDefect: null), shard: default)
        {
            Tolerance = context.Tolerances.Relaxed,
        };
        long work = MinWork + WorkPerEdge * raised.Edges.Length;
        if (attempts.Round(level: 0, count: 1, work).Any(IsSolution))
        {
            return true;
        }

        // Only the first attempt takes the short cut for a complete matrix, and no other does better there.
        return raised.Edges.Length <= MaxEdgesToGuess && !CompleteMatrix.Is(raised)
            && attempts.Round(level: 1, FurtherAttempts, work / FurtherAttempts).Any(IsSolution);

        bool IsSolution(Attempt attempt) =>
            attempt.Points is double[] points && context.Verify(points, attempts.Tolerance) is not null;
    }
}
