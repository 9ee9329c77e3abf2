using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic.Refinement;

/// <summary>
/// Takes coordinates of every vertex to the bottom of their basin, and out of the small traps on the way.
/// </summary>
internal sealed class LocalRefiner
{
    private const int MaxSweeps = 8, MaxSteps = 3000, StepsBeyondTolerance = 200;

    /// <summary>
    /// Sweeps take these in turn. A small ball is cheap and frees one flipped vertex; a large one frees a loop.
    /// </summary>
    private static readonly int[] BallSizes = [6, 24, 96];

    private readonly Network network;
    private readonly WorkBudget budget;
    private readonly SeededRandom random;
    private readonly Relaxer relaxer;
    private readonly PatchCutter cutter;
    private readonly Patch whole = new(), ball = new();

    public LocalRefiner(Network network, IReadOnlyList<Anchor> pinned, WorkBudget budget, SeededRandom random)
    {
        this.network = network;
        this.budget = budget;
        this.random = random;
        relaxer = new Relaxer(network, budget);
        cutter = new PatchCutter(network, budget.Stop);
        foreach (Anchor anchor in pinned)
        {
            cutter.IsPinned[anchor.Vertex] = true;
        }

        cutter.CutWhole(whole);
    }

    public DistanceLoss Loss
    {
        get => relaxer.Loss;
        set => relaxer.Loss = value;
    }

    /// <inheritdoc cref="Relaxer.Scaling"/>
    public MultilevelScaling? Scaling
    {
        get => relaxer.Scaling;
        init => relaxer.Scaling = value;
    }

    public Penalty Measure(double[] points) => relaxer.Measure(whole, points);

    public Penalty Relax(double[] points, StoppingRule rule) => relaxer.Relax(whole, points, rule);

    /// <summary>Relaxes the whole by dimension lifting, if that lowers its penalty.</summary>
    public void RelaxLifted(double[] points, StoppingRule rule) =>
        relaxer.TryRelaxLifted(whole, points, network.Spacing, random, rule);

    /// <summary>
    /// Tries to bring every violation within the tolerance, and at little cost well below <paramref name="aim"/>.
    /// </summary>
    public Penalty Meet(double[] points, double tolerance, double aim)
    {
        Penalty penalty = Descend(points, tolerance, aim);
        if (penalty.MaxViolation > tolerance)
        {
            penalty = RefineLocally(points, tolerance, RuleFor(tolerance));
        }

        bool isNear = penalty.MaxViolation > tolerance && penalty.MaxViolation <= 10 * tolerance;
        return isNear ? Spread(points, tolerance) : penalty;
    }

    /// <summary>
    /// Least squares. Well within the tolerance they get only a few more steps towards <paramref name="aim"/>: a loose
    /// network can meet even rounded distances exactly, but creeps there.
    /// </summary>
    public Penalty Descend(double[] points, double tolerance, double aim)
    {
        StoppingRule rule = RuleFor(tolerance);
        Penalty penalty = Relax(points, rule);
        return aim < tolerance && penalty.MaxViolation <= rule.TargetViolation
            ? Relax(points, RuleFor(aim) with { MaxIterations = StepsBeyondTolerance })
            : penalty;
    }

    /// <summary>
    /// Least squares leave a few violations larger than they need be. Wider bounds spread them over the others.
    /// </summary>
    public Penalty Spread(double[] points, double tolerance)
    {
        Loss = DistanceLoss.Squares with { Allowance = 0.9 * tolerance };
        Relax(points, new StoppingRule(MaxSteps, MinGain: 1e-4, TargetViolation: 0.09 * tolerance));
        Loss = DistanceLoss.Squares;
        return Measure(points);
    }

    /// <summary>
    /// Lifts ever larger balls about the distances that are violated by more than a threshold, while that helps.
    /// If only some of those are suspect, the others are left alone.
    /// </summary>
    public Penalty RefineLocally(
        double[] points, double threshold, StoppingRule rule, Predicate<Edge>? isSuspect = null)
    {
        Penalty penalty = Measure(points);
        int idle = 0;
        for (int sweep = 0; sweep < MaxSweeps && idle < BallSizes.Length && penalty.MaxViolation > threshold; sweep++)
        {
            double before = penalty.Value;
            double least = isSuspect is null ? Math.Max(threshold, penalty.MaxViolation / 8) : threshold;
            if (Sweep(points, least, BallSizes[sweep % BallSizes.Length], isSuspect))
            {
                penalty = Relax(points, rule);
            }

            idle = penalty.Value < 0.97 * before ? 0 : idle + 1;
        }

        return penalty;
    }

    private static StoppingRule RuleFor(double tolerance) =>
        new(MaxSteps, MinGain: 1e-3, TargetViolation: tolerance / 4);

    private bool Sweep(double[] points, double threshold, int size, Predicate<Edge>? isSuspect)
    {
        var tried = new bool[network.VertexCount];
        bool hasGained = false;
        foreach (Edge edge in WorstFirst(points, threshold, isSuspect))
        {
            if (budget.IsExhausted)
            {
                break;
            }

            if (!(tried[edge.U] && tried[edge.V]) && network.Violation(points, edge) > threshold)
            {
                cutter.CutBall(CentresOf(edge), size, ball);
                ball.Vertices[..((ball.Moving + 1) / 2)].ForEach(v => tried[v] = true);
                hasGained |= TryLiftBall(points);
            }
        }

        return hasGained;
    }

    /// <summary>Both ends, unless just one is a hub: then the other is the one out of place.</summary>
    private int[] CentresOf(Edge edge) => (cutter.IsHub(edge.U), cutter.IsHub(edge.V)) switch
    {
        (true, false) => [edge.V],
        (false, true) => [edge.U],
        _ => [edge.U, edge.V],
    };

    private bool TryLiftBall(double[] points)
    {
        double before = relaxer.Measure(ball, points).Value;
        var rule = new StoppingRule(MaxIterations: 100 + 2 * ball.Moving, MinGain: 2e-3);
        return relaxer.TryRelaxLifted(ball, points, Math.Sqrt(before), random, rule) > 0.02 * before;
    }

    /// <summary>From a heap, since a sweep often ends long before it has taken them all.</summary>
    private IEnumerable<Edge> WorstFirst(double[] points, double threshold, Predicate<Edge>? isSuspect)
    {
        var violated = new PriorityQueue<int, (double Negated, int Index)>();
        for (int index = 0; index < network.Instance.Edges.Length; index++)
        {
            budget.Stop.ThrowIfCancellationRequested();
            Edge edge = network.Instance.Edges[index];
            double violation = isSuspect is null || isSuspect(edge) ? network.Violation(points, edge) : 0;
            if (violation > threshold)
            {
                violated.Enqueue(index, (-violation, index));
            }
        }

        while (violated.TryDequeue(out int index, out _))
        {
            budget.Stop.ThrowIfCancellationRequested();
            yield return network.Instance.Edges[index];
        }
    }
}
