using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// Branch-and-Prune over sampled arcs, a level at a time, keeping the few best partial solutions. A sample is never
/// quite right, and errors build up, so a vertex that does not fit is not pruned at once: ever larger balls about it
/// are relaxed, for as long as that helps.
/// </summary>
internal sealed class Beam
{
    private const int SmallestBall = 12, BallGrowth = 4, LargestUntangledBall = 192;

    private readonly Network network;
    private readonly BeamSettings settings;
    private readonly WorkBudget effort;
    private readonly SeededRandom random;
    private readonly PatchCutter cutter;
    private readonly Relaxer relaxer;
    private readonly SampledBrancher brancher;
    private readonly Frontier frontier;
    private readonly Patch patch = new();
    private readonly Stack<double[]> spare = [];

    /// <summary>The nodes that do not fit yet: those still being relaxed, and those given up.</summary>
    private readonly List<Node> straining = [], setAside = [];
    private List<Node> parents = [], level = [];
    private int concessions;

    public Beam(Network network, BeamSettings settings, WorkBudget effort, SeededRandom random)
    {
        (this.network, this.settings, this.effort, this.random) = (network, settings, effort, random);
        cutter = new PatchCutter(network, effort.Stop);
        relaxer = new Relaxer(network, effort) { Penalty = settings.Forgiving ?? DistancePenalty.Squares };
        brancher = new SampledBrancher(network, settings, cutter, relaxer, random, effort.Stop);
        frontier = new Frontier(network, settings.Resolution);
        Nodes = new long[network.VertexCount];
    }

    /// <summary>The partial solutions kept on each level.</summary>
    public long[] Nodes { get; }

    /// <summary>The vertex at which every branch ended, if they did.</summary>
    public int? DeadEnd { get; private set; }

    private double Allowed => settings.Slack * settings.Slack;

    private bool HasRoom => level.Count < settings.Width;

    /// <summary>Places the vertices in the given order. Returns their points, or null if nothing fitted.</summary>
    public double[]? Grow(int[] order)
    {
        Array.Fill(cutter.IsAbsent, true);
        level.Add(new Node(network.NewPoints(), 0));
        foreach ((int depth, int v) in order.Index())
        {
            (parents, level) = (level, parents);
            level.Clear();
            cutter.IsAbsent[v] = false;
            frontier.Advance(v, cutter.IsAbsent);
            Sprout(brancher.Branch(v, parents));
            RelaxBalls(v);
            if (level.Count == 0 && straining.Count > 0)
            {
                Rescue(v);
            }

            FillUp();
            Nodes[depth] = level.Count;
            if (level.Count == 0 || (effort.IsExhausted && settings.Forgiving is null))
            {
                DeadEnd = v;
                return null;
            }
        }

        return level.MinBy(node => node.Penalty)!.Points;
    }

    private void Sprout(List<Shoot> shoots)
    {
        shoots.ForEach(static shoot => shoot.Parent.Heirs++);
        foreach (Node parent in parents)
        {
            if (parent.Heirs == 0)
            {
                spare.Push(parent.Points);
            }
        }

        foreach (Shoot shoot in shoots)
        {
            // The last child takes over its parent's points, so a level without a fork copies nothing.
            bool isLast = --shoot.Parent.Heirs == 0;
            if (HasRoom)
            {
                double[] points = isLast ? shoot.Parent.Points : Copy(shoot.Parent.Points);
                var node = new Node(points, shoot.Parent.Penalty) { Added = brancher.Apply(shoot, points) };
                if (!TryKeep(node, Allowed))
                {
                    straining.Add(node);
                }
            }
            else if (isLast)
            {
                spare.Push(shoot.Parent.Points);
            }
        }
    }

    private double[] Copy(double[] points)
    {
        double[] copy = spare.TryPop(out double[]? used) ? used : network.NewPoints();
        effort.Spend(points.Length / 16);
        points.CopyTo(copy, 0);
        return copy;
    }

    /// <summary>
    /// Returns whether a node adds little enough. If so it joins the level, unless that is full or has its like.
    /// </summary>
    private bool TryKeep(Node node, double allowed)
    {
        if (node.Added > allowed)
        {
            return false;
        }

        effort.Spend(level.Count * 4L);
        if (HasRoom && frontier.TryAdd(node.Points))
        {
            level.Add(node);
        }
        else
        {
            spare.Push(node.Points);
        }

        return true;
    }

    private void RelaxBalls(int v)
    {
        for (int size = SmallestBall; straining.Count > 0 && HasRoom; size *= BallGrowth)
        {
            cutter.CutBall([v, .. brancher.Disturbed], size, patch);
            RelaxStraining(failures: 2 + settings.Width * SmallestBall / size);
            if (patch.Moving < size || straining.Count == 0 || !Thin())
            {
                return;
            }
        }
    }

    /// <summary>
    /// Nodes often differ only far from here, and then fail alike, so a few failures speak for the rest.
    /// </summary>
    private void RelaxStraining(int failures)
    {
        straining.RemoveAll(node =>
        {
            bool fits = HasRoom && failures > 0 && TryKeep(Relax(node), Allowed);
            failures -= fits ? 0 : 1;
            return fits;
        });
        straining.Sort(static (a, b) => a.Added.CompareTo(b.Added));
    }

    /// <summary>Leaves the nodes that a larger ball may help, and returns whether there are any.</summary>
    private bool Thin()
    {
        double hopeful = level.Count == 0 && settings.Forgiving is null ? 2 * straining[0].Added : 0;
        Node? fallback = level.Count == 0 ? straining[0] : null;
        setAside.AddRange(straining.Where(node => !Stays(node)));
        straining.RemoveAll(node => !Stays(node));
        return straining.Exists(IsPromising);

        bool IsPromising(Node node) => node.IsYielding || node.Added <= hopeful;

        bool Stays(Node node) => IsPromising(node) || node == fallback;
    }

    private Node Relax(Node node)
    {
        double before = relaxer.Measure(patch, node.Points).Sum;
        double gain = before - relaxer.Relax(patch, node.Points, GoalFor(node, before)).Sum;
        node.IsYielding = gain > node.Added / 2;
        node.Added -= gain;
        return node;
    }

    /// <summary>Only the added penalty can be expected to go, and a larger ball gives way more slowly.</summary>
    private Goal GoalFor(Node node, double before) => new(
        Iterations: 30 + 4 * patch.Moving,
        Stall: 0.05 / Math.Sqrt(patch.Moving) * Math.Min(1, node.Added / before),
        Sum: before - node.Added + Allowed / 4);

    /// <summary>
    /// With nothing left that fits, tries a detour through the spare coordinates, and then a concession.
    /// </summary>
    private void Rescue(int v)
    {
        Node node = straining[0];
        int largest = settings.Forgiving is null ? LargestUntangledBall : 0;
        for (int size = SmallestBall; node.Added > Allowed && size <= largest; size *= BallGrowth)
        {
            double before = relaxer.Measure(cutter.CutBall([v], size, patch), node.Points).Sum;
            Goal goal = GoalFor(node, before) with { Stall = 2e-3 };
            node.Added -= relaxer.TryUntangle(patch, node.Points, Math.Sqrt(node.Added), random, goal);
        }

        bool nearlyFits = Math.Sqrt(node.Added) <= settings.Resolution / 4;
        if (node.Added <= Allowed || settings.Forgiving is not null
            || (nearlyFits && concessions++ < settings.Concessions))
        {
            double allowed = Math.Max(Allowed, 4 * node.Added);
            straining.RemoveAll(near => TryKeep(near, allowed));
        }
    }

    /// <summary>Gives the room that is left to nodes that nearly fit: noise can favour a wrong one.</summary>
    private void FillUp()
    {
        setAside.AddRange(straining);
        setAside.Sort(static (a, b) => a.Penalty.CompareTo(b.Penalty));
        foreach (Node node in setAside)
        {
            if (!TryKeep(node, settings.Lenience * settings.Lenience))
            {
                spare.Push(node.Points);
            }
        }

        straining.Clear();
        setAside.Clear();
    }
}
