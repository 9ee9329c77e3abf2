using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>
/// The misses of the driving edge that one pass of a join looks for: above one bound, up to the other.
/// </summary>
internal readonly record struct Band(double Above, double UpTo);

/// <summary>
/// The two half-chains of a step: u reflected through the first few hyperplanes, and v through the last few. A block
/// is a choice of the reflections in between. It moves the whole of v's cloud rigidly, so both clouds are sorted once
/// and serve every block.
/// </summary>
internal sealed class BlockJoin<TGeometry>
    where TGeometry : struct, IGeometry
{
    /// <summary>Fixed, so that the findings do not depend on the number of threads.</summary>
    private const int MaxTasks = 256;

    /// <summary>Smaller clouds are joined in less time than a thread takes to start.</summary>
    private const int SmallestSharedSide = 14;

    private const int LeavesPerTask = 16;
    private const int LeavesPerWave = 1 << 11;

    private readonly Step step;
    private readonly Edge driver;
    private readonly Chain chain;
    private readonly Conformation<TGeometry> conformation;
    private readonly StepJudge<TGeometry> judge;
    private readonly SolverRun run;
    private readonly int threads;
    private readonly int[] lastFirst;
    private readonly CloudTree<TGeometry> front;
    private readonly ReflectedCloud<TGeometry> back;
    private readonly KdOrder backOrder;

    /// <summary>Sorts the two clouds, of 2^<paramref name="side"/> points each.</summary>
    public BlockJoin(
        Chain chain, Schedule schedule, Step step, Conformation<TGeometry> conformation, SolverRun run, int side)
    {
        (this.chain, this.step, this.conformation, this.run) = (chain, step, conformation, run);
        threads = side >= SmallestSharedSide ? run.Threads : 1;
        driver = chain.Instance.Edges[step.Driver];
        judge = new StepJudge<TGeometry>(chain, schedule, conformation);
        int[] reflections = [.. schedule.ReflectionsOf(step)];
        lastFirst = [.. reflections.Reverse()];
        double scale = 1 / chain.Slack.Lever(driver);
        front = new CloudTree<TGeometry>(
            new ReflectedCloud<TGeometry>(conformation, driver.U, reflections.AsSpan(0, side)),
            scale,
            threads,
            run.Watch);
        back = new ReflectedCloud<TGeometry>(conformation, driver.V, lastFirst.AsSpan(0, side));
        backOrder = KdOrder.Of(back, scale, threads, run.Watch);
    }

    public static long BytesPerPoint(int dimension) =>
        2 * KdOrder.BytesPerPoint + sizeof(float) * CloudTree<TGeometry>.AxesOf(dimension) + dimension;

    /// <summary>
    /// The number of waves in a block. Only very large blocks have several, so that a find ends them early.
    /// </summary>
    public int Waves => backOrder.LeafCount > 4 * LeavesPerWave ? backOrder.LeafCount / LeavesPerWave : 1;

    /// <summary>
    /// Joins one wave of the clouds under the middle reflections in <paramref name="block"/>, a mask of the step.
    /// </summary>
    public Findings Join(ulong block, int wave, Band band, double nearestBeyond, int maxFitting, Action<double> report)
    {
        var isometry = new double[Isometry.SizeOf(back.Geometry.Dimension)];
        ReflectedCloud<TGeometry>.Compose(conformation, lastFirst, Reverse(block), isometry);
        int tasks = Math.Clamp(backOrder.LeafCount / Waves / LeavesPerTask, 1, MaxTasks);
        var parts = new Findings[tasks];
        Findings all = double.IsFinite(nearestBeyond)
            ? new Findings()
            : new Collector(this, block, band, 0).Scout(isometry);
        nearestBeyond = Math.Min(nearestBeyond, all.NearestBeyond);
        Workers.For(tasks, threads, task =>
        {
            var collector = new Collector(this, block, band, maxFitting / tasks);
            parts[task] = collector.Findings;
            parts[task].NearestBeyond = nearestBeyond;

            // Every wave samples the whole cloud, so that the time of one foretells that of the others.
            int leaves = backOrder.LeafCount / Waves / tasks;
            collector.Join(isometry, (task * Waves + wave) * leaves, leaves);
            report((wave + (task + 1.0) / tasks) / Waves);
        });

        foreach (Findings part in parts)
        {
            all.Fitting.AddRange(part.Fitting);
            all.Overflowed |= part.Overflowed;
            all.IncludeRejections(part);
        }

        all.Fitting.Sort();
        return all;
    }

    /// <summary>
    /// Turns a mask that counts from the first reflection into one that counts from the last, or back.
    /// </summary>
    private ulong Reverse(ulong mask)
    {
        ulong reversed = 0;
        for (int bit = step.ReflectionCount - 1; mask != 0; bit--, mask >>= 1)
        {
            reversed |= (mask & 1) << bit;
        }

        return reversed;
    }

    /// <summary>
    /// One task. Its shell reaches out to the nearest miss so far, to find the nearest length as well.
    /// </summary>
    private sealed class Collector(BlockJoin<TGeometry> join, ulong block, Band band, int maxFitting) : IShellVisitor
    {
        /// <summary>A miss must be this much nearer to count, or equal misses would all be visited.</summary>
        private const double Improvement = 0.999;

        private const int Scouts = 256;

        private readonly double[] scratch = new double[join.back.Geometry.Dimension];
        private int leaf;

        public Findings Findings { get; } = new();

        public double Thickness { get; private set; }

        public void Join(double[] isometry, int firstLeaf, int leafCount)
        {
            TGeometry geometry = join.back.Geometry;
            var query = new ShellQuery<TGeometry>(join.front, join.driver.Lower);
            Thickness = Math.Max(band.UpTo, Improvement * Findings.NearestBeyond);
            for (leaf = firstLeaf; leaf < firstLeaf + leafCount && !Findings.Overflowed; leaf++)
            {
                join.run.Watch.ThrowIfStopped();
                for (int i = 0; i < KdOrder.LeafSize; i++)
                {
                    join.back.Locate(join.backOrder[leaf * KdOrder.LeafSize + i], scratch);
                    geometry.Transform(isometry, scratch, query.Points.AsSpan(i * geometry.Dimension));
                }

                query.Run(this);
            }
        }

        /// <summary>
        /// Finds a near miss among pairs from all over both clouds. Without one to start from, a task far from the tree
        /// would creep towards it through every leaf.
        /// </summary>
        public Findings Scout(double[] isometry)
        {
            TGeometry geometry = join.back.Geometry;
            var point = new double[geometry.Dimension];
            int count = join.back.Count, leaves = join.backOrder.LeafCount;
            Thickness = double.PositiveInfinity;
            for (leaf = 0; leaf < leaves; leaf += 1 + leaves / Scouts)
            {
                join.back.Locate(join.backOrder[leaf * KdOrder.LeafSize], scratch);
                geometry.Transform(isometry, scratch, point);
                for (int index = 0; index < count; index += 1 + count / Scouts)
                {
                    join.front.Cloud.Locate(index, scratch);
                    double length = geometry.Distance(scratch, point), miss = Math.Abs(length - join.driver.Lower);
                    if (miss > band.UpTo && miss <= Thickness)
                    {
                        Visit(index, 0, length);
                    }
                }
            }

            return Findings;
        }

        public void Visit(int treeIndex, int queryPoint, double length)
        {
            double miss = Math.Abs(length - join.driver.Lower);
            if (miss <= band.Above)
            {
                return;
            }

            ulong mask =
                (uint)treeIndex | block | join.Reverse((uint)join.backOrder[leaf * KdOrder.LeafSize + queryPoint]);
            if (miss > band.UpTo)
            {
                Findings.NearestBeyond = miss;
                Thickness = Math.Max(band.UpTo, Improvement * miss);
                Fit fit = join.chain.Slack.Grade(join.driver, Improvement * miss);
                Findings.Reject(fit > Fit.Marginal ? new Candidate(mask, fit, miss, join.step.Driver, length) : null);
            }
            else if (join.judge.Judge(join.step, mask, scratch) is var candidate && candidate.Fit > Fit.Marginal)
            {
                Findings.Reject(candidate);
            }
            else
            {
                Findings.Fitting.Add(candidate);
                Findings.Overflowed = Findings.Fitting.Count > maxFitting;
                Thickness = Findings.Overflowed ? -1 : Thickness;
            }
        }
    }
}
