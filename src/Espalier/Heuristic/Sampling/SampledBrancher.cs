using System.Numerics;
using System.Runtime.InteropServices;
using Espalier.Geometry;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;

namespace Espalier.Heuristic.Sampling;

/// <summary>One way to add a vertex to a partial solution.</summary>
/// <param name="Parent">The partial solution.</param>
/// <param name="Choice">The closing reflections to apply first, one bit each.</param>
/// <param name="At">Where the brancher keeps the vertex's position.</param>
/// <param name="Misfit">The penalty that it adds.</param>
internal readonly record struct Shoot(Node Parent, ulong Choice, int At, double Misfit) : IComparable<Shoot>
{
    public int CompareTo(Shoot other) =>
        (Parent.Penalty + Misfit, At).CompareTo((other.Parent.Penalty + other.Misfit, other.At));
}

/// <summary>
/// Lists the ways to add a vertex: each sample of its arcs, for each choice of the reflections that it closes.
/// </summary>
internal sealed class SampledBrancher(
    Network network,
    BeamSettings settings,
    PatchCutter cutter,
    Relaxer relaxer,
    SeededRandom random,
    CancellationToken stop)
{
    /// <summary>For each node that a level has room for: the most choices of reflections, and the most shoots.</summary>
    private const int ChoicesPerNode = 256, ShootsPerNode = 4;

    private readonly ArcSampler sampler = new(network, settings.Resolution, settings.Samples, random, stop)
    {
        Draws = settings.Forgiving is null ? 0 : 3,
    };

    // A reflection could break a torsion.
    private readonly DeferredReflections? reflections = settings.DefersForks && network.Torsions.Count == 0
        ? new(network, flatness: network.Play > 0 ? 0 : Math.Min(3 * settings.Slack, settings.Resolution / 2), stop)
        : null;
    private readonly List<Shoot> shoots = [];
    private readonly List<double> positions = [], saved = [];
    private readonly Patch vertex = new(), joints = new();
    private double siblingSpacing;
    private int placed;

    /// <summary>
    /// The vertices whose distances may change when the reflections that the newest vertex closes are applied.
    /// </summary>
    public ReadOnlySpan<int> Disturbed => CollectionsMarshal.AsSpan(joints.Vertices)[..joints.Moving];

    /// <summary>The promising shoots for a vertex, best first. Valid until the next call.</summary>
    public List<Shoot> Branch(int v, List<Node> parents)
    {
        cutter.CutBall([v], 1, vertex);
        bool isDeferred =
            reflections?.Advance(v, CollectionsMarshal.AsSpan(vertex.Vertices)[1..], parents[0].Points) == true;
        sampler.Prepare(vertex, wantsOneSide: isDeferred && vertex.Edges.Count == network.Dimension);

        // Over supports that are only nearly flat, one side fits a little better, and stands for both.
        siblingSpacing = isDeferred && vertex.Edges.Count > network.Dimension
            ? double.PositiveInfinity
            : settings.Resolution / 4;
        shoots.Clear();
        positions.Clear();
        foreach (Node parent in parents)
        {
            AddShoots(parent, choice: 0);
            if (reflections?.ClosingCount > 0)
            {
                TryReflections(reflections, parent, most: ChoicesPerNode * settings.Width / parents.Count);
            }
        }

        placed++;
        cutter.IsAbsent[v] = true;
        cutter.CutBall(CollectionsMarshal.AsSpan(reflections?.LooseSupports), 0, joints);
        cutter.IsAbsent[v] = false;
        DropHopeless();
        return shoots;
    }

    /// <summary>Makes a copy of a shoot's parent into its child, and returns what that adds to the penalty.</summary>
    public double Apply(Shoot shoot, Span<double> points)
    {
        double added = shoot.Misfit;
        if (shoot.Choice != 0)
        {
            added -= relaxer.Measure(joints, points).Sum;
            reflections!.ReflectParts(shoot.Choice, points);
            added += relaxer.Measure(joints, points).Sum;
        }

        PositionOf(shoot).CopyTo(points[(vertex.Vertices[0] * network.Stride)..]);
        return added;
    }

    /// <summary>
    /// Applies one reflection at a time: through every choice (a Gray code) if there is room, and else at random.
    /// </summary>
    private void TryReflections(DeferredReflections closing, Node parent, int most)
    {
        saved.Clear();
        closing.Deciding.ForEach(w => saved.AddRange(parent.Points.AsSpan(w * network.Stride, network.Stride)));
        bool triesAll = closing.ClosingCount <= BitOperations.Log2((uint)most);
        ulong choice = 0;
        for (int step = 1; step < (triesAll ? 1 << closing.ClosingCount : most); step++)
        {
            int index = triesAll ? BitOperations.TrailingZeroCount(step) : random.Next(closing.ClosingCount);
            closing.ReflectDeciding(index, parent.Points);
            AddShoots(parent, choice ^= 1UL << index);
        }

        foreach ((int i, int w) in closing.Deciding.Index())
        {
            CollectionsMarshal.AsSpan(saved).Slice(i * network.Stride, network.Stride)
                .CopyTo(parent.Points.AsSpan(w * network.Stride));
        }
    }

    /// <summary>Moves each sample to where it fits all the vertex's distances best.</summary>
    private void AddShoots(Node parent, ulong choice)
    {
        int k = network.Dimension, first = shoots.Count;
        Span<double> point = parent.Points.AsSpan(vertex.Vertices[0] * network.Stride, k);
        var goal = new Goal(Iterations: 12, Stall: 0.1, Sum: settings.Slack * settings.Slack / 100);
        ReadOnlySpan<double> samples = sampler.Sample(parent.Points, placed);
        for (; !samples.IsEmpty; samples = samples[k..])
        {
            samples[..k].CopyTo(point);
            double misfit = relaxer.Relax(vertex, parent.Points, goal).Sum;
            if (!RepeatsSibling(point, misfit, first))
            {
                shoots.Add(new Shoot(parent, choice, positions.Count, misfit));
                positions.AddRange(point);
            }
        }
    }

    private bool RepeatsSibling(ReadOnlySpan<double> point, double misfit, int first)
    {
        for (int i = first; i < shoots.Count; i++)
        {
            Span<double> other = PositionOf(shoots[i]);
            if (new SpaceK(point.Length).Distance(point, other) < siblingSpacing)
            {
                if (misfit < shoots[i].Misfit)
                {
                    point.CopyTo(other);
                    shoots[i] = shoots[i] with { Misfit = misfit };
                }

                return true;
            }
        }

        return false;
    }

    private void DropHopeless()
    {
        double best = double.PositiveInfinity;
        shoots.ForEach(shoot => best = Math.Min(best, shoot.Misfit));

        // Errors that have built up round a long loop show where it closes, so there a miss says less.
        double doubt = reflections?.ClosingCount > 0 ? 8 : 2;
        double reach = 4 * Math.Sqrt(best) + doubt * settings.Resolution + settings.Slack;
        shoots.RemoveAll(shoot => !(shoot.Misfit <= reach * reach));
        shoots.Sort();
        CollectionsMarshal.SetCount(shoots, Math.Min(shoots.Count, ShootsPerNode * settings.Width));
    }

    private Span<double> PositionOf(Shoot shoot) =>
        CollectionsMarshal.AsSpan(positions).Slice(shoot.At, network.Dimension);
}
