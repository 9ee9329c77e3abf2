using System.Numerics;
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
    Chain chain, Schedule schedule, int index, Conformation<TGeometry> conformation, SolverRun run, Shard shard)
    where TGeometry : struct, IGeometry
{
    private const int SmallestSide = 7;
    private const int LargestSide = 26;

    /// <summary>By how many reflections each cloud shrinks when too many choices fit to hold.</summary>
    private const int Shrinkage = 3;

    /// <summary>
    /// From this size on, so many wrong choices fit by chance that near-perfect fits get a pass of their own.
    /// </summary>
    private const int CrowdedStep = 30;

    /// <summary>The bound on rounding error is a worst case; the true choice is usually this much better.</summary>
    private const double UsualShareOfBound = 1.0 / 64;

    private readonly Step step = schedule.Steps[index];
    private readonly Dictionary<int, BlockJoin<TGeometry>> joins = [];
    private readonly Findings rejections = new();

    /// <summary>
    /// The masks that fit, best first in each block. The step's reflections must be undone between them.
    /// </summary>
    public IEnumerable<ulong> Choices()
    {
        Edge driver = chain.Instance.Edges[step.Driver];
        double rounding = chain.Slack.FromRounding(driver), limit = chain.Slack.Tolerance + rounding;
        double perfect = step.ReflectionCount >= CrowdedStep ? UsualShareOfBound * rounding : limit;
        if (step.ReflectionCount > Schedule.LargestTellingStep)
        {
            // Chance fits rival the true one here, so one that is merely very good is worth trying at once.
            perfect = Math.Min(Math.Max(perfect, run.Tolerances.Polished / 10), limit);
        }

        IEnumerable<Candidate> candidates = Pass(new Band(-1, perfect)).Concat(SecondPass());
        Fit best = Fit.Wrong;
        foreach (Candidate candidate in candidates)
        {
            run.Evidence.HasDoubt |= candidate.Fit != Fit.Good;
            if (candidate.Fit <= best)
            {
                best = candidate.Fit;
                yield return candidate.Mask;
            }
        }

        run.Evidence.HasDoubt |= rejections.HasDoubt;
        if (best == Fit.Wrong && rejections.NearestRejected is Candidate nearest)
        {
            run.Evidence.Record(new DeadEnd(index, chain.Instance.Edges[nearest.Edge], nearest.Length));
        }

        IEnumerable<Candidate> SecondPass()
        {
            if (perfect < limit && chain.Slack.Grade(driver, 0.99 * rejections.NearestBeyond) <= Fit.Marginal)
            {
                rejections.NearestBeyond = double.PositiveInfinity;
                foreach (Candidate candidate in Pass(new Band(perfect, limit)))
                {
                    yield return candidate;
                }
            }
        }
    }

    private IEnumerable<Candidate> Pass(Band band)
    {
        int m = step.ReflectionCount;
        long points = run.Options.MemoryLimit * 3 / 4 / BlockJoin<TGeometry>.BytesPerPoint(chain.Instance.Dimension);

        // Shards take turns at the blocks, and each needs a good many for their shares to even out.
        int minMiddle = shard.Count > 1 ? BitOperations.Log2((uint)shard.Count - 1) + 5 : 0;
        int side = Math.Min(Math.Min((m - minMiddle) / 2, LargestSide), BitOperations.Log2((ulong)points));
        side = Math.Max(side, SmallestSide);
        long blocks = 1L << (m - 2 * side);
        string stage = $"Joining {m} reflections";
        run.Watch.Report(stage);
        for (long block = 0; block < blocks; block++)
        {
            if (OwnerOf(block) != shard.Index)
            {
                continue;
            }

            double done = block;
            foreach (Candidate candidate in Block(side, (ulong)block << side, band, Report))
            {
                yield return candidate;
            }

            void Report(double part) => run.Watch.Report(stage, (done + part) / blocks);
        }
    }

    /// <summary>
    /// Each round of blocks starts at another shard, as blocks with the same low bits cost much the same.
    /// </summary>
    private int OwnerOf(long block) =>
        (int)((block + new SeededRandom(block / shard.Count).Next(shard.Count)) % shard.Count);

    private IEnumerable<Candidate> Block(int side, ulong block, Band band, Action<double> report)
    {
        conformation.PlaceUpTo(step.To);
        if (!joins.TryGetValue(side, out BlockJoin<TGeometry>? join))
        {
            join = joins[side] = new BlockJoin<TGeometry>(chain, schedule, step, conformation, run, side);
        }

        int maxFitting =
            side == SmallestSide ? int.MaxValue : (int)Math.Min(run.Options.MemoryLimit / 1024 / join.Waves, 1 << 20);
        var given = new HashSet<ulong>();
        for (int wave = 0; wave < join.Waves; wave++)
        {
            conformation.PlaceUpTo(step.To);
            Findings findings = join.Join(block, wave, band, rejections.NearestBeyond, maxFitting, report);
            rejections.IncludeRejections(findings.Overflowed ? new Findings() : findings);
            foreach (Candidate candidate in findings.Overflowed
                    ? InSmallerBlocks(side, block, band, report)
                    : findings.Fitting)
            {
                if (findings.Overflowed ? !given.Contains(candidate.Mask) : given.Add(candidate.Mask))
                {
                    yield return candidate;
                }
            }

            if (findings.Overflowed)
            {
                break;
            }
        }
    }

    private IEnumerable<Candidate> InSmallerBlocks(int side, ulong block, Band band, Action<double> report)
    {
        int smaller = Math.Max(side - Shrinkage, SmallestSide), freed = side - smaller;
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
