using System.Numerics;
using Espalier.Exact.Proof;
using Espalier.Geometry;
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
    JoinShare share)
    where TGeometry : struct, IGeometry
{
    private const int MinSide = 7;
    private const int MaxSide = 26;

    /// <summary>The largest steps can be met only by chance, for which clouds of this size are enough.</summary>
    private const int SideForChance = 17;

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
    private readonly JoinFindings rejections = new();

    /// <summary>A smaller join is soon done again.</summary>
    private readonly Checkpoint? checkpoint = step.ReflectionCount >= Schedule.SharedStep ? context.Checkpoint : null;
    private BlockJoin<TGeometry>? join;

    /// <summary>The best of the choices seen so far that do not fit.</summary>
    public StepChoice? NearestRejected => rejections.NearestRejected;

    /// <summary>The choices that fit, best first in each block. The step must be undone between them.</summary>
    public IEnumerable<StepChoice> Fitting()
    {
        double limit = bounds.MaxMarginal(driver);

        // A shard that must see every choice would only be slowed by a second pass, which others may not need.
        bool isShardOfAll = share.Shard.Count > 1 && context.Options.Limit is null;
        bool isInOnePass = step.ReflectionCount < CrowdedStep || isShardOfAll;
        double perfect = isInOnePass ? limit : UsualShareOfBound * simplices.RoundingErrors.Of(driver);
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

        double chance = Math.Min(limit / simplices.RoundingErrors.Lever(driver), 1);
        double expected = Math.ScaleB(chance, step.ReflectionCount);
        if (!ledger.TryPursue(Schedule.WorkOf(step) + WorkOfCandidate * expected))
        {
            return [];
        }

        rejections.NearestBeyond = double.PositiveInfinity;
        return Pass(new Band(-1, limit, WantsDoubtful: true));
    }

    private int ChooseSide()
    {
        int m = step.ReflectionCount;
        long points =
            context.Options.MemoryLimit * 3 / 4 / BlockJoin<TGeometry>.BytesPerPoint(simplices.Instance.Dimension);

        // Every shard sorts both clouds, which must take little of its time.
        int bothSides = m - 2 * BitOperations.Log2((uint)share.Shard.Count) / 3;
        int maxSide = schedule.Hardest.Size > Schedule.MaxStep && m == Schedule.MaxStep ? SideForChance : MaxSide;
        return Math.Max(Math.Min(Math.Min(bothSides / 2, maxSide), BitOperations.Log2((ulong)points)), MinSide);
    }

    private IEnumerable<StepChoice> Pass(Band band)
    {
        int side = ChooseSide();
        long blocks = 1L << (step.ReflectionCount - 2 * side);
        string stage = $"Joining {step.ReflectionCount} reflections";
        context.ReportProgress(stage);
        conformation.PlaceUpTo(step.To);
        join ??= new(simplices, schedule.ReflectionsOf(step), step, judge, conformation, context, side, share);
        for (long block = 0; block < blocks; block++)
        {
            double done = block;
            for (int wave = 0; wave < join.Waves; wave++)
            {
                foreach (StepChoice candidate in Wave(join, (ulong)block << side, wave, band, Report))
                {
                    yield return candidate;
                }
            }

            void Report(double part) => context.ReportProgress(stage, (done + part) / blocks);
        }
    }

    private IEnumerable<StepChoice> Wave(
        BlockJoin<TGeometry> clouds, ulong block, int wave, Band band, Action<double> report)
    {
        conformation.PlaceUpTo(step.To);
        int roomFor = (int)Math.Min(context.Options.MemoryLimit / 1024 / clouds.Waves, 1 << 20);
        JoinFindings whole =
            Recall() ?? Record(clouds.Join(block, wave, band, rejections.NearestBeyond, roomFor, report));
        IEnumerable<JoinFindings> batches =
            whole.Overflowed ? clouds.JoinInBatches(block, wave, band, rejections.NearestBeyond) : [whole];
        foreach (JoinFindings batch in batches)
        {
            rejections.IncludeRejections(batch);
            batch.Wanted.Sort();
            foreach (StepChoice candidate in batch.Wanted)
            {
                yield return candidate;
            }

            conformation.PlaceUpTo(step.To);
        }
    }

    private JoinFindings? Recall() => checkpoint?.RecallWave() switch
    {
        null => null,
        [] => new JoinFindings(),
        byte[] notes => JoinFindings.Restore(Checkpoint.ReaderOf(notes)),
    };

    private JoinFindings Record(JoinFindings findings)
    {
        checkpoint?.RecordWave(findings.AreNewsTo(rejections) ? Checkpoint.NotesOf(findings.Save) : []);
        return findings;
    }
}
