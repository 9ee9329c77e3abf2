using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>
/// The poses of a loop's far half in a k-d tree, which finds those that fit a pose of the near half. A residual is
/// measured against the spreads of its two ends in all directions, so no fit is scored worse than it is.
/// </summary>
internal sealed class HalfPoseTree
{
    private const int LeafSize = 12;

    /// <summary>No one residual may be more than four standard deviations.</summary>
    private const float MaxSquaredDeviation = 16;

    private const int WorkPerTest = 2;

    private readonly List<HalfPose> poses;
    private readonly List<Node> nodes = [];
    private readonly Vector256<float> lengths;
    private readonly WorkBudget budget;

    /// <summary>Takes over the poses, given the length of the distance in each lane.</summary>
    public HalfPoseTree(List<HalfPose> poses, Vector256<float> lengths, WorkBudget budget)
    {
        this.poses = poses;
        this.lengths = lengths;
        this.budget = budget;
        Build(0, poses.Count);
    }

    /// <summary>Offers every whole pose that may be among the best.</summary>
    public void Match(in HalfPose near, BestPoses best)
    {
        ReadOnlySpan<Node> all = CollectionsMarshal.AsSpan(nodes);
        ReadOnlySpan<HalfPose> stored = CollectionsMarshal.AsSpan(poses);
        long tests = 0;
        for (int at = 0; at < all.Length; tests++)
        {
            ref readonly Node node = ref all[at];
            if (!(near.Excess + LowerBound(near, node) < best.Bound))
            {
                at = node.Next;
                continue;
            }

            at++;
            if (node.Next == at)
            {
                tests += node.End - node.Start;
                MatchLeaf(near, stored[node.Start..node.End], best);
            }
        }

        budget.Spend(WorkPerTest * tests);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Score(Vector256<float> residuals, Vector256<float> variances)
    {
        Vector256<float> squares = residuals * residuals;
        return Vector256.GreaterThanAny(squares, MaxSquaredDeviation * variances)
            ? float.PositiveInfinity
            : Vector256.Sum(squares / variances);
    }

    private static ReadOnlySpan<float> Coordinates(in WideVector ends) =>
        MemoryMarshal.Cast<WideVector, float>(new ReadOnlySpan<WideVector>(in ends));

    /// <summary>Moves the poses below the middle of the box's longest side to the front, and counts them.</summary>
    private static int Partition(Span<HalfPose> part, in Node box)
    {
        WideVector extent = box.Max - box.Min;
        ReadOnlySpan<float> sides = Coordinates(extent);
        int axis = 0;
        for (int i = 1; i < sides.Length; i++)
        {
            if (sides[i] > sides[axis])
            {
                axis = i;
            }
        }

        WideVector corner = box.Min;
        float middle = Coordinates(corner)[axis] + sides[axis] / 2;
        int below = 0;
        for (int i = 0; i < part.Length; i++)
        {
            WideVector ends = part[i].Ends;
            if (Coordinates(ends)[axis] < middle)
            {
                (part[below], part[i]) = (part[i], part[below]);
                below++;
            }
        }

        return below == 0 || below == part.Length ? part.Length / 2 : below;
    }

    private void MatchLeaf(in HalfPose near, ReadOnlySpan<HalfPose> leaf, BestPoses best)
    {
        foreach (ref readonly HalfPose far in leaf)
        {
            WideVector span = far.Ends - near.Ends;
            float score = Score(Vector256.Sqrt(span.Dot(span)) - lengths, near.Spreads + far.Spreads);
            if (score < best.Bound)
            {
                best.Offer(near.Pose + far.Pose, near.Excess + far.Excess + score);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float LowerBound(in HalfPose near, in Node node)
    {
        WideVector under = node.Min - near.Ends, over = near.Ends - node.Max;
        WideVector nearest = WideVector.Max(WideVector.Max(under, over), default);
        WideVector farthest = WideVector.Min(under, over);
        Vector256<float> gaps = Vector256.MaxNative(
            Vector256.Sqrt(nearest.Dot(nearest)) - lengths, lengths - Vector256.Sqrt(farthest.Dot(farthest)));
        return Score(Vector256.MaxNative(gaps, default), near.Spreads + node.Spreads);
    }

    private void Build(int start, int end)
    {
        Span<HalfPose> part = CollectionsMarshal.AsSpan(poses)[start..end];
        budget.Spend(2 * WorkPerTest * part.Length);
        WideVector min = part[0].Ends, max = min;
        Vector256<float> spreads = default;
        foreach (ref readonly HalfPose pose in part)
        {
            min = WideVector.Min(min, pose.Ends);
            max = WideVector.Max(max, pose.Ends);
            spreads = Vector256.MaxNative(spreads, pose.Spreads);
        }

        int at = nodes.Count;
        var node = new Node(min, max, spreads, start, end, Next: 0);
        nodes.Add(node);
        if (part.Length > LeafSize)
        {
            int middle = start + Partition(part, node);
            Build(start, middle);
            Build(middle, end);
        }

        nodes[at] = node with { Next = nodes.Count };
    }

    /// <summary>A box about some poses, with their largest spreads. Its subtree follows it, up to the next.</summary>
    private readonly record struct Node(
        WideVector Min, WideVector Max, Vector256<float> Spreads, int Start, int End, int Next);
}
