using System.Runtime.InteropServices;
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
    private const int MinBallSize = 12, BallGrowth = 4, MaxLiftedBallSize = 192;

    private readonly Network network;
    private readonly BeamSettings settings;
    private readonly WorkBudget budget;
    private readonly SeededRandom random;
    private readonly PatchCutter cutter;
    private readonly Relaxer relaxer;
    private readonly SampledBrancher brancher;
    private readonly Frontier frontier;
    private readonly Patch patch = new();
    private readonly Stack<double[]> spare = [];

    /// <summary>The nodes that do not fit yet: those still being relaxed, and those given up.</summary>
    private readonly List<Node> violating = [], setAside = [];
    private List<Node> parents = [], level = [];
    private int concessions;

    public Beam(Network network, BeamSettings settings, WorkBudget budget, SeededRandom random)
    {
        this.network = network;
        this.settings = settings;
        this.budget = budget;
        this.random = random;
        cutter = new PatchCutter(network, budget.Stop);
        relaxer = new Relaxer(network, budget) { Loss = settings.RobustLoss ?? DistanceLoss.Squares };
        brancher = new SampledBrancher(network, settings, cutter, relaxer, random, budget.Stop);
        frontier = new Frontier(network, settings.Resolution, budget.Stop);
        Nodes = new long[network.VertexCount];
    }

    /// <summary>The partial solutions kept on each level.</summary>
    public long[] Nodes { get; }

    /// <summary>The vertex at which every branch ended, if they did.</summary>
    public int? DeadEnd { get; private set; }

    /// <summary>The penalty that the newest vertex may add.</summary>
    private double Allowed => settings.AllowedPenalty(brancher.Degree);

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
            budget.Stop.ThrowIfCancellationRequested();
            cutter.IsAbsent[v] = false;
            frontier.Advance(v, cutter.IsAbsent);
            Expand(brancher.Branch(v, parents));
            RelaxBalls(v);
            if (level.Count == 0 && violating.Count > 0)
            {
                Rescue(v);
            }

            FillUp();
            Nodes[depth] = level.Count;
            if (level.Count == 0 || (budget.IsExhausted && settings.RobustLoss is null))
            {
                DeadEnd = v;
                return null;
            }
        }

        return level.MinBy(node => node.Penalty)!.Points;
    }

    private void Expand(List<Candidate> candidates)
    {
        // If the best fills the level, its siblings would only make it copy every point, at every vertex.
        if (settings.Width == 1 && candidates is [{ Choice: 0 } best, ..] && best.Added <= Allowed)
        {
            CollectionsMarshal.SetCount(candidates, 1);
        }

        candidates.ForEach(static candidate => candidate.Parent.PendingChildren++);
        foreach (Node parent in parents)
        {
            if (parent.PendingChildren == 0)
            {
                spare.Push(parent.Points);
            }
        }

        foreach (Candidate candidate in candidates)
        {
            // The last child takes over its parent's points, so a level without a fork copies nothing.
            candidate.Parent.PendingChildren--;
            bool isLast = candidate.Parent.PendingChildren == 0;
            if (HasRoom)
            {
                double[] points = isLast ? candidate.Parent.Points : Copy(candidate.Parent.Points);
                var node = new Node(points, candidate.Parent.Penalty) { Added = brancher.Apply(candidate, points) };
                if (!TryKeep(node, Allowed))
                {
                    violating.Add(node);
                }
            }
            else if (isLast)
            {
                spare.Push(candidate.Parent.Points);
            }
        }
    }

    private double[] Copy(double[] points)
    {
        double[] copy = spare.TryPop(out double[]? used) ? used : network.NewPoints();
        budget.Spend(points.Length / 16);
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

        budget.Spend(level.Count * 4L);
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
        for (int size = MinBallSize; violating.Count > 0 && HasRoom; size *= BallGrowth)
        {
            cutter.CutBall([v, .. brancher.Disturbed], size, patch);
            RelaxViolating(failures: 2 + settings.Width * MinBallSize / size);
            if (patch.Moving < size || violating.Count == 0 || !Thin())
            {
                return;
            }
        }
    }

    /// <summary>
    /// Nodes often differ only far from here, and then fail alike, so a few failures speak for the rest.
    /// </summary>
    private void RelaxViolating(int failures)
    {
        violating.RemoveAll(node =>
        {
            bool fits = HasRoom && failures > 0 && TryKeep(Relax(node), Allowed);
            if (!fits)
            {
                failures--;
            }

            return fits;
        });
        violating.Sort(static (a, b) => a.Added.CompareTo(b.Added));
    }

    /// <summary>Leaves the nodes that a larger ball may help, and returns whether there are any.</summary>
    private bool Thin()
    {
        double hopeful = level.Count == 0 && settings.RobustLoss is null ? 2 * violating[0].Added : 0;
        Node? fallback = level.Count == 0 ? violating[0] : null;
        setAside.AddRange(violating.Where(node => !Stays(node)));
        violating.RemoveAll(node => !Stays(node));
        return violating.Exists(IsPromising);

        bool IsPromising(Node node) => node.IsYielding || node.Added <= hopeful;

        bool Stays(Node node) => IsPromising(node) || node == fallback;
    }

    private Node Relax(Node node)
    {
        double before = relaxer.Measure(patch, node.Points).Value;
        double gain = before - relaxer.Relax(patch, node.Points, RuleFor(node, before)).Value;
        node.IsYielding = gain > node.Added / 2;
        node.Added -= gain;
        return node;
    }

    /// <summary>Only the added penalty can be expected to go, and a larger ball gives way more slowly.</summary>
    private StoppingRule RuleFor(Node node, double before) => new(
        MaxIterations: 30 + 4 * patch.Moving,
        MinGain: 0.05 / Math.Sqrt(patch.Moving) * Math.Min(1, node.Added / before),
        TargetPenalty: before - node.Added + Allowed / 4);

    /// <summary>With nothing left that fits, tries dimension lifting, and then a concession.</summary>
    private void Rescue(int v)
    {
        Node node = violating[0];
        int maxSize = settings.RobustLoss is null ? MaxLiftedBallSize : 0;
        for (int size = MinBallSize; node.Added > Allowed && size <= maxSize; size *= BallGrowth)
        {
            double before = relaxer.Measure(cutter.CutBall([v], size, patch), node.Points).Value;
            StoppingRule rule = RuleFor(node, before) with { MinGain = 2e-3 };
            node.Added -= relaxer.TryRelaxLifted(patch, node.Points, Math.Sqrt(node.Added), random, rule);
        }

        bool nearlyFits = Math.Sqrt(node.Added) <= settings.Resolution / 4;
        bool needsNoConcession = node.Added <= Allowed || settings.RobustLoss is not null;
        if (!needsNoConcession)
        {
            if (!nearlyFits || concessions == settings.MaxConcessions)
            {
                return;
            }

            concessions++;
        }

        double allowed = Math.Max(Allowed, 4 * node.Added);
        violating.RemoveAll(near => TryKeep(near, allowed));
    }

    /// <summary>Gives the room that is left to nodes that nearly fit: noise can favour a wrong one.</summary>
    private void FillUp()
    {
        setAside.AddRange(violating);
        setAside.Sort(static (a, b) => a.Penalty.CompareTo(b.Penalty));
        foreach (Node node in setAside)
        {
            if (!TryKeep(node, settings.LooseTolerance * settings.LooseTolerance))
            {
                spare.Push(node.Points);
            }
        }

        violating.Clear();
        setAside.Clear();
    }
}
