using System.Numerics;
using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>
/// Finds the choices of many reflections that give an edge {u, v} its length. Reflections are their own inverses, so
/// |u − R₁…Rₘv| = |Rⱼ…R₁u − Rⱼ₊₁…Rₘv|: two clouds of 2^(m/2) points stand for all 2^m lengths. What does not fit in
/// memory is done in blocks.
/// </summary>
internal sealed class MeetInTheMiddle<TGeometry>(
    ErrorBounds bounds,
    Schedule schedule,
    Step step,
    Conformation<TGeometry> conformation,
    SearchContext context,
    Shard shard)
    where TGeometry : struct, IGeometry
{
    private const int MinSide = 7;
    private const int MaxSide = 26;

    /// <summary>The largest steps can be met only by chance, for which clouds of this size are enough.</summary>
    private const int SideForChance = 17;

    /// <summary>By how many reflections each cloud shrinks when too many choices fit to hold.</summary>
    private const int Shrinkage = 3;

    /// <summary>
    /// From this size on, a block without the truth may have a chance fit, so near-perfect fits get a first pass.
    /// </summary>
    private const int CrowdedStep = 19;

    /// <summary>The bound on rounding error is a worst case; the true choice is usually this much better.</summary>
    private const double UsualShareOfBound = 1.0 / 64;

    /// <summary>
    /// The nearest violation beyond a band is known only to this share, as nearly equal ones are skipped.
    /// </summary>
    private const double Certainty = 0.99;

    /// <summary>The work that a candidate within a band is charged.</summary>
    private const int WorkOfCandidate = 100;

    private readonly SimplexTree simplices = bounds.Simplices;
    private readonly Edge driver = context.Instance.Edges[step.Driver];
    private readonly StepJudge<TGeometry> judge = new(bounds, schedule, conformation);
    private readonly Dictionary<int, BlockJoin<TGeometry>> joins = [];
    private readonly JoinFindings rejections = new();

    /// <summary>The best of the choices seen so far that do not fit.</summary>
    public StepChoice? NearestRejected => rejections.NearestRejected;

    /// <summary>The choices that fit, best first in each block. The step must be undone between them.</summary>
    public IEnumerable<StepChoice> Fitting()
    {
        double limit = bounds.MaxMarginal(driver);
        double perfect =
            step.ReflectionCount >= CrowdedStep ? UsualShareOfBound * simplices.RoundingErrors.Of(driver) : limit;
        if (step.ReflectionCount > Schedule.MaxTellingStep)
        {
            // Chance fits rival the true one here, so one that is merely very good is worth trying at once.
            perfect = Math.Min(Math.Max(perfect, context.Tolerances.Polished / 10), limit);
        }

        foreach (StepChoice candidate in Pass(new Band(-1, perfect)))
        {
            yield return candidate;
        }

        if (perfect < limit && Certainty * rejections.NearestBeyond <= limit)
        {
            rejections.NearestBeyond = double.PositiveInfinity;
            foreach (StepChoice candidate in Pass(new Band(perfect, limit)))
            {
                yield return candidate;
            }
        }
    }

    /// <summary>The doubtful choices, once all that fit have been seen. Too many of them are left in doubt.</summary>
    public IEnumerable<StepChoice> Doubtful(Ledger ledger)
    {
        double limit = bounds.MaxDoubtful(driver);
        if (!rejections.HasDoubtful && Certainty * rejections.NearestBeyond > limit)
        {
            return [];
        }

        double share = Math.Min(limit / simplices.RoundingErrors.Lever(driver), 1);
        double expected = Math.ScaleB(share, step.ReflectionCount);
        if (!ledger.TryPursue(Schedule.WorkOf(step) + WorkOfCandidate * expected))
        {
            return [];
        }

        rejections.NearestBeyond = double.PositiveInfinity;
        return Pass(new Band(-1, limit, WantsDoubtful: true));
    }

    private IEnumerable<StepChoice> Pass(Band band)
    {
        int m = step.ReflectionCount;
        long points =
            context.Options.MemoryLimit * 3 / 4 / BlockJoin<TGeometry>.BytesPerPoint(simplices.Instance.Dimension);

        // Shards take turns at the blocks, and each needs a good many for their shares to even out.
        int minMiddle = shard.Count > 1 ? BitOperations.Log2((uint)shard.Count - 1) + 5 : 0;
        int maxSide = schedule.Hardest.Size > Schedule.MaxStep && m == Schedule.MaxStep ? SideForChance : MaxSide;
        int side = Math.Min(Math.Min((m - minMiddle) / 2, maxSide), BitOperations.Log2((ulong)points));
        side = Math.Max(side, MinSide);
        long blocks = 1L << (m - 2 * side);
        string stage = $"Joining {m} reflections";
        context.ReportProgress(stage);
        for (long block = 0; block < blocks; block++)
        {
            if (OwnerOf(block) != shard.Index)
            {
                continue;
            }

            double done = block;
            foreach (StepChoice candidate in Block(side, (ulong)block << side, band, Report))
            {
                yield return candidate;
            }

            void Report(double part) => context.ReportProgress(stage, (done + part) / blocks);
        }
    }

    /// <summary>
    /// Each round of blocks starts at another shard, as blocks with the same low bits cost much the same.
    /// </summary>
    private int OwnerOf(long block) =>
        (int)((block + new SeededRandom(block / shard.Count).Next(shard.Count)) % shard.Count);

    private IEnumerable<StepChoice> Block(int side, ulong block, Band band, Action<double> report)
    {
        conformation.PlaceUpTo(step.To);
        if (!joins.TryGetValue(side, out BlockJoin<TGeometry>? join))
        {
            join = new(simplices, schedule.ReflectionsOf(step), step, judge, conformation, context, side);
            joins[side] = join;
        }

        int roomFor = (int)Math.Min(context.Options.MemoryLimit / 1024 / join.Waves, 1 << 20);
        int maxWanted = side == MinSide ? int.MaxValue : roomFor;
        var given = new HashSet<ulong>();
        for (int wave = 0; wave < join.Waves; wave++)
        {
            conformation.PlaceUpTo(step.To);
            JoinFindings findings = join.Join(block, wave, band, rejections.NearestBeyond, maxWanted, report);
            if (findings.Overflowed)
            {
                foreach (StepChoice candidate in InSmallerBlocks(side, block, band, report))
                {
                    if (!given.Contains(candidate.Mask))
                    {
                        yield return candidate;
                    }
                }

                yield break;
            }

            rejections.IncludeRejections(findings);
            foreach (StepChoice candidate in findings.Wanted)
            {
                given.Add(candidate.Mask);
                yield return candidate;
            }
        }
    }

    private IEnumerable<StepChoice> InSmallerBlocks(int side, ulong block, Band band, Action<double> report)
    {
        int smaller = Math.Max(side - Shrinkage, MinSide), freed = side - smaller;
        return Enumerable
            .Range(0, 1 << (2 * freed))
            .SelectMany(part =>
            {
                ulong front = (ulong)(part % (1 << freed)) << smaller,
                    back = (ulong)(part >> freed) << (step.ReflectionCount - side);
                return Block(smaller, block | front | back, band, _ => report(0));
            });
    }
}
