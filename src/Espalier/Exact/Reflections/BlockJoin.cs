using System.Numerics;
using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>What one pass of a join looks for.</summary>
/// <param name="Above">The violation of the driving edge that earlier passes have dealt with.</param>
/// <param name="UpTo">The largest violation of that edge.</param>
/// <param name="WantsDoubtful">Whether it looks for doubtful choices, and not for those that fit.</param>
internal readonly record struct Band(double Above, double UpTo, bool WantsDoubtful = false);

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
    private const int MinSharedSide = 14;

    private const int LeavesPerTask = 16;
    private const int LeavesPerWave = 1 << 11;
    private const int CandidatesPerBatch = 1 << 10;

    private readonly Step step;
    private readonly Edge driver;
    private readonly Conformation<TGeometry> conformation;
    private readonly StepJudge<TGeometry> judge;
    private readonly CancellationToken stop;
    private readonly int threads;
    private readonly JoinShare share;
    private readonly int[] lastFirst;
    private readonly CloudTree<TGeometry> front;
    private readonly ReflectedCloud<TGeometry> back;
    private readonly KdOrder backOrder;

    /// <summary>Sorts the two clouds, of 2^<paramref name="side"/> points each.</summary>
    public BlockJoin(
        SimplexTree simplices,
        ReadOnlySpan<int> reflections,
        Step step,
        StepJudge<TGeometry> judge,
        Conformation<TGeometry> conformation,
        SearchContext context,
        int side,
        JoinShare share)
    {
        this.share = share;
        this.step = step;
        this.judge = judge;
        this.conformation = conformation;
        stop = context.Stop;
        threads = side >= MinSharedSide ? context.Threads : 1;
        driver = simplices.Instance.Edges[step.Driver];
        lastFirst = [.. reflections];
        Array.Reverse(lastFirst);
        double scale = 1 / simplices.RoundingErrors.Lever(driver);
        var frontCloud = new ReflectedCloud<TGeometry>(conformation, driver.U, reflections[..side]);
        front = new CloudTree<TGeometry>(frontCloud, scale, threads, stop);
        back = new ReflectedCloud<TGeometry>(conformation, driver.V, lastFirst.AsSpan(0, side));
        backOrder = share.OrderOf(() => KdOrder.Of(back, scale, threads, stop));
    }

    public static long BytesPerPoint(int dimension) =>
        2 * KdOrder.BytesPerPoint + sizeof(float) * CloudTree<TGeometry>.AxesOf(dimension) + dimension;

    /// <summary>
    /// The number of waves in a block. Only very large blocks have several, so that a find ends them early.
    /// </summary>
    public int Waves => OwnLeaves > 4 * LeavesPerWave ? OwnLeaves / LeavesPerWave : 1;

    /// <summary>A power of two near the number of leaves that this shard takes of each block.</summary>
    private int OwnLeaves => backOrder.LeafCount >> BitOperations.Log2((uint)share.Shard.Count);

    private int Tasks => Math.Clamp(OwnLeaves / Waves / LeavesPerTask, 1, MaxTasks);

    /// <summary>
    /// Joins one wave of the clouds under the middle reflections in <paramref name="block"/>, a mask of the step.
    /// </summary>
    public JoinFindings Join(
        ulong block, int wave, Band band, double nearestBeyond, int maxWanted, Action<double> report)
    {
        double[] isometry = IsometryOf(block);
        int tasks = Tasks;
        var parts = new JoinFindings[tasks];
        JoinFindings all = double.IsFinite(nearestBeyond)
            ? new JoinFindings()
            : new Collector(this, block, band, 0).Scout(isometry);
        nearestBeyond = Math.Min(nearestBeyond, all.NearestBeyond);
        Workers.For(tasks, threads, task =>
        {
            var collector = new Collector(this, block, band, maxWanted / tasks);
            parts[task] = collector.Join(isometry, LeavesOf(block, wave, task), nearestBeyond).First();
            report((wave + (task + 1.0) / tasks) / Waves);
        });

        foreach (JoinFindings part in parts)
        {
            all.Wanted.AddRange(part.Wanted);
            all.Overflowed |= part.Overflowed;
            all.IncludeRejections(part);
        }

        return all.Overflowed ? new JoinFindings { Overflowed = true } : all;
    }

    /// <summary>Joins a wave that has overflowed. The step must be undone and placed between the batches.</summary>
    public IEnumerable<JoinFindings> JoinInBatches(ulong block, int wave, Band band, double nearestBeyond) =>
        new Collector(this, block, band, CandidatesPerBatch).Join(
            IsometryOf(block),
            Enumerable.Range(0, Tasks).SelectMany(task => LeavesOf(block, wave, task)),
            nearestBeyond);

    private double[] IsometryOf(ulong block)
    {
        var isometry = new double[Isometry.SizeOf(back.Geometry.Dimension)];
        ReflectedCloud<TGeometry>.Compose(conformation, lastFirst, Reverse(block), isometry);
        return isometry;
    }

    /// <summary>Every wave samples the whole cloud, so that the time of one foretells that of the others.</summary>
    private IEnumerable<int> LeavesOf(ulong block, int wave, int task)
    {
        int count = backOrder.LeafCount / Waves / Tasks;
        return share.Own(Enumerable.Range((task * Waves + wave) * count, count), block);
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
    private sealed class Collector(BlockJoin<TGeometry> join, ulong block, Band band, int maxWanted) : IShellVisitor
    {
        /// <summary>A miss must be this much nearer to count, or equal misses would all be visited.</summary>
        private const double Improvement = 0.999;

        private const int Scouts = 256;

        private readonly double[] scratch = new double[join.back.Geometry.Dimension];
        private int leaf;

        public JoinFindings Findings { get; private set; } = new();

        public double Thickness { get; private set; }

        public bool IsFull => Findings.Wanted.Count > maxWanted;

        /// <summary>The findings, in batches. All but the last have overflowed.</summary>
        public IEnumerable<JoinFindings> Join(double[] isometry, IEnumerable<int> leaves, double nearestBeyond)
        {
            var query = new ShellQuery<TGeometry>(join.front, join.driver.Lower);
            Findings.NearestBeyond = nearestBeyond;
            Thickness = Math.Max(band.UpTo, Improvement * nearestBeyond);
            foreach (int next in leaves)
            {
                join.stop.ThrowIfCancellationRequested();
                leaf = next;
                Locate(isometry, query.Points);
                for (int? node = query.Run(this); node is not null; node = query.Run(this, node.Value))
                {
                    Findings.Overflowed = true;
                    yield return Findings;
                    Findings = new JoinFindings { NearestBeyond = Findings.NearestBeyond };
                }
            }

            yield return Findings;
        }

        /// <summary>
        /// Finds a near miss among pairs from all over both clouds. Without one to start from, a task far from the tree
        /// would creep towards it through every leaf.
        /// </summary>
        public JoinFindings Scout(double[] isometry)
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
                    double length = geometry.Distance(scratch, point), violation = Math.Abs(length - join.driver.Lower);
                    if (violation > band.UpTo && violation <= Thickness)
                    {
                        Visit(index, 0, length);
                    }
                }
            }

            return Findings;
        }

        public void Visit(int treeIndex, int queryPoint, double length)
        {
            double violation = Math.Abs(length - join.driver.Lower);
            if (violation <= band.Above)
            {
                return;
            }

            ulong mask =
                (uint)treeIndex | block | join.Reverse((uint)join.backOrder[leaf * KdOrder.LeafSize + queryPoint]);
            if (violation > band.UpTo)
            {
                Findings.NearestBeyond = violation;
                Thickness = Math.Max(band.UpTo, Improvement * violation);
                Findings.Reject(new StepChoice(mask, Feasibility.Doubtful, violation, join.step.Driver, length));
                return;
            }

            StepChoice candidate = join.judge.Judge(join.step, mask, scratch, unwanted: Feasibility.Infeasible);
            bool isDoubtful = candidate.Feasibility == Feasibility.Doubtful;
            Findings.HasDoubtful |= isDoubtful;
            if (!candidate.Fits)
            {
                Findings.Reject(candidate);
            }

            if (band.WantsDoubtful ? isDoubtful : candidate.Fits)
            {
                Findings.Wanted.Add(candidate);
            }
        }

        private void Locate(double[] isometry, double[] points)
        {
            TGeometry geometry = join.back.Geometry;
            for (int i = 0; i < KdOrder.LeafSize; i++)
            {
                join.back.Locate(join.backOrder[leaf * KdOrder.LeafSize + i], scratch);
                geometry.Transform(isometry, scratch, points.AsSpan(i * geometry.Dimension));
            }
        }
    }
}
