using Espalier.Execution;
using Espalier.Geometry;
using Espalier.Refinement;

namespace Espalier.Search.Sampling;

/// <summary>How a <see cref="Beam"/> searches.</summary>
/// <param name="Width">The most partial solutions to keep on a level.</param>
/// <param name="Slack">A vertex fits if it adds no more than the square of this to the penalty.</param>
/// <param name="Resolution">The spacing of samples on an arc. Shapes that differ by less are one.</param>
/// <param name="Samples">The most samples on an arc.</param>
internal sealed record BeamSettings(int Width, double Slack, double Resolution, int Samples)
{
    /// <summary>For data with outliers: where nothing fits, go on with the best, under this penalty.</summary>
    public DistancePenalty? Forgiving { get; init; }
}

/// <summary>
/// Branch-and-Prune over sampled arcs, a level at a time, keeping the few best partial solutions. A sample is never
/// quite right, and errors build up, so a vertex that does not fit is not pruned at once: ever larger balls about it
/// are relaxed, for as long as that helps.
/// </summary>
internal sealed class Beam
{
    private const int SmallestBall = 12;
    private const int BallGrowth = 4;

    private readonly Network network;
    private readonly BeamSettings settings;
    private readonly Effort effort;
    private readonly SeededRandom random;
    private readonly PatchCutter cutter;
    private readonly Relaxer relaxer;
    private readonly ArcSampler sampler;
    private readonly Frontier frontier;
    private readonly Patch patch = new();
    private readonly Stack<double[]> spare = [];
    private readonly List<Shoot> shoots = [];
    private readonly List<double> positions = [];
    private readonly List<Node> straining = [];
    private List<Node> parents = [], level = [];

    public Beam(Network network, BeamSettings settings, Effort effort, SeededRandom random)
    {
        (this.network, this.settings, this.effort, this.random) = (network, settings, effort, random);
        cutter = new PatchCutter(network);
        relaxer = new Relaxer(network, effort) { Penalty = settings.Forgiving ?? DistancePenalty.Squares };
        sampler = new ArcSampler(network, settings.Resolution, settings.Samples, random);
        frontier = new Frontier(network, settings.Resolution);
        Nodes = new long[network.VertexCount];
    }

    /// <summary>The partial solutions kept on each level.</summary>
    public long[] Nodes { get; }

    /// <summary>The vertex at which every branch ended, if they did.</summary>
    public int? DeadEnd { get; private set; }

    private double Allowed => settings.Slack * settings.Slack;

    /// <summary>Places the vertices in the given order. Returns their points, or null if nothing fitted.</summary>
    public double[]? Grow(int[] order)
    {
        Array.Fill(cutter.IsAbsent, true);
        level.Add(new Node(network.NewPoints(), 0));
        for (int placed = 0; placed < order.Length; placed++)
        {
            int v = order[placed];
            (parents, level) = (level, parents);
            level.Clear();
            cutter.IsAbsent[v] = false;
            frontier.Advance(v, cutter.IsAbsent);
            Branch(v, placed);
            Prune(v);
            Settle(v, placed + 1);
            Nodes[placed] = level.Count;
            if (level.Count == 0 || (effort.IsExhausted && settings.Forgiving is null))
            {
                DeadEnd = v;
                return null;
            }
        }

        return level.MinBy(node => node.Penalty)!.Points;
    }

    /// <summary>Lists the positions of a vertex under every parent, each moved to where it fits best.</summary>
    private void Branch(int v, int placed)
    {
        int k = network.Dimension;
        sampler.Prepare(cutter.CutBall([v], 1, patch));
        shoots.Clear();
        positions.Clear();
        foreach (Node parent in parents)
        {
            Span<double> point = parent.Points.AsSpan(v * network.Stride, k);
            ReadOnlySpan<double> samples = sampler.Sample(parent.Points, placed);
            for (int first = shoots.Count; !samples.IsEmpty; samples = samples[k..])
            {
                samples[..k].CopyTo(point);
                double misfit = relaxer.Relax(patch, parent.Points, new Goal(12, Stall: 0.1, Sum: Allowed / 100)).Sum;
                if (!RepeatsSibling(point, misfit, first))
                {
                    shoots.Add(new Shoot(parent, positions.Count, misfit));
                    positions.AddRange(point);
                }
            }
        }
    }

    private bool RepeatsSibling(ReadOnlySpan<double> point, double misfit, int first)
    {
        for (int i = first; i < shoots.Count; i++)
        {
            Span<double> other = PositionOf(shoots[i]);
            if (new SpaceK(point.Length).Distance(point, other) < settings.Resolution / 4)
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

    /// <summary>Drops the positions that are far worse than the best, and makes nodes of the others.</summary>
    private void Prune(int v)
    {
        double best = double.PositiveInfinity;
        shoots.ForEach(shoot => best = Math.Min(best, shoot.Misfit));
        double reach = 4 * Math.Sqrt(best) + 1 * settings.Resolution + settings.Slack;
        shoots.RemoveAll(shoot => !(shoot.Misfit <= reach * reach));
        shoots.Sort();
        shoots.ForEach(shoot => shoot.Parent.Heirs++);
        parents.FindAll(parent => parent.Heirs == 0).ForEach(parent => spare.Push(parent.Points));
        foreach (Shoot shoot in shoots)
        {
            var node = new Node(Inherit(shoot.Parent, level.Count < settings.Width), shoot.Parent.Penalty) { Added = shoot.Misfit };
            PositionOf(shoot).CopyTo(node.Points.AsSpan(v * network.Stride));
            if (!TryKeep(node))
            {
                straining.Add(node);
            }
        }
    }

    /// <summary>The last child takes over its parent's points, so a level without a fork copies nothing.</summary>
    private double[] Inherit(Node parent, bool isWanted)
    {
        if (--parent.Heirs == 0)
        {
            return parent.Points;
        }

        double[] points = spare.TryPop(out double[]? used) ? used : network.NewPoints();
        effort.Spend(points.Length / 16);
        parent.Points.AsSpan(0, isWanted ? points.Length : 0).CopyTo(points);
        return points;
    }

    /// <summary>Disposes of a node if it fits or there is no room for it, and returns false if it needs relaxing.</summary>
    private bool TryKeep(Node node)
    {
        bool hasRoom = level.Count < settings.Width;
        if (hasRoom && node.Added > Allowed)
        {
            return false;
        }

        effort.Spend(level.Count * 4L);
        if (hasRoom && frontier.TryAdd(node.Points))
        {
            level.Add(node);
        }
        else
        {
            spare.Push(node.Points);
        }

        return true;
    }

    /// <summary>Relaxes the nodes that do not fit yet, in ever larger balls about the new vertex.</summary>
    private void Settle(int v, int placed)
    {
        for (int size = SmallestBall; straining.Count > 0 && level.Count < settings.Width; size *= BallGrowth)
        {
            cutter.CutBall([v], size, patch);
            straining.RemoveAll(node => TryKeep(level.Count < settings.Width ? Relax(node) : node));
            straining.Sort(static (a, b) => a.Added.CompareTo(b.Added));
            if (patch.Moving < size || size >= placed || !Thin(size))
            {
                break;
            }
        }

        if (level.Count == 0 && straining.Count > 0)
        {
            Rescue(v);
        }

        straining.ForEach(node => spare.Push(node.Points));
        straining.Clear();
    }

    /// <summary>Leaves the nodes that a larger ball may help, and returns whether there are any.</summary>
    private bool Thin(int size)
    {
        bool isLastHope = level.Count == 0 && size <= SmallestBall * (settings.Forgiving is null ? BallGrowth : 0);
        int most = 1 + settings.Width * SmallestBall / size, kept = 0;
        Node? best = level.Count == 0 ? straining.FirstOrDefault() : null;
        straining.RemoveAll(node =>
        {
            bool stays = (node.IsYielding && kept++ < most) || node == best;
            if (!stays)
            {
                spare.Push(node.Points);
            }

            return !stays;
        });
        return kept > 0 || isLastHope;
    }

    private Node Relax(Node node)
    {
        double before = relaxer.Measure(patch, node.Points).Sum;
        var goal = new Goal(30 + 4 * patch.Moving, 0.05 / Math.Sqrt(patch.Moving), Sum: before - node.Added + Allowed * 0.25);
        double gain = before - relaxer.Relax(patch, node.Points, goal).Sum;
        node.IsYielding = gain > 0.5 * node.Added;
        node.Added -= gain;
        return node;
    }

    /// <summary>With nothing left that fits, tries a detour through the spare coordinates.</summary>
    private void Rescue(int v)
    {
        Node node = straining[0];
        for (int size = SmallestBall; settings.Forgiving is null && node.Added > Allowed && size <= 192; size *= BallGrowth)
        {
            double before = relaxer.Measure(cutter.CutBall([v], size, patch), node.Points).Sum;
            double[] trial = [.. node.Points];
            var goal = new Goal(30 + 4 * patch.Moving, 2e-3, Sum: before - node.Added + Allowed / 4);
            double gain = before - relaxer.Untangle(patch, trial, network.Spacing / 2, random, goal).Sum;
            if (gain > 0)
            {
                trial.CopyTo(node.Points, 0);
                node.Added -= gain;
            }
        }

        if (node.Added <= Allowed || settings.Forgiving is not null)
        {
            straining.RemoveAt(0);
            level.Add(node);
        }
    }

    private Span<double> PositionOf(Shoot shoot) =>
        System.Runtime.InteropServices.CollectionsMarshal.AsSpan(positions).Slice(shoot.At, network.Dimension);

    /// <summary>A position of the new vertex under a parent, and the penalty that it adds.</summary>
    private readonly record struct Shoot(Node Parent, int At, double Misfit) : IComparable<Shoot>
    {
        public int CompareTo(Shoot other) =>
            (Parent.Penalty + Misfit, At).CompareTo((other.Parent.Penalty + other.Misfit, other.At));
    }

    /// <summary>A partial solution.</summary>
    private sealed class Node(double[] points, double inherited)
    {
        public double[] Points => points;

        /// <summary>What its newest vertex has added to the penalty.</summary>
        public double Added { get; set; }

        public double Penalty => inherited + Added;

        /// <summary>Whether the last relaxation took away much of that.</summary>
        public bool IsYielding { get; set; }

        /// <summary>The children that have yet to take its points.</summary>
        public int Heirs { get; set; }
    }
}
