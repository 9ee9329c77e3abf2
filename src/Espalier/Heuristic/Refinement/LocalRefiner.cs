using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic.Refinement;

/// <summary>
/// Takes coordinates of every vertex to the bottom of their basin, and out of the small traps on the way.
/// </summary>
internal sealed class LocalRefiner
{
    private const int MaxSweeps = 8;

    private readonly Network network;
    private readonly WorkBudget effort;
    private readonly SeededRandom random;
    private readonly Relaxer relaxer;
    private readonly PatchCutter cutter;
    private readonly Patch whole = new(), ball = new();

    public LocalRefiner(Network network, IReadOnlyList<Anchor> pinned, WorkBudget effort, SeededRandom random)
    {
        (this.network, this.effort, this.random) = (network, effort, random);
        (relaxer, cutter) = (new Relaxer(network, effort), new PatchCutter(network, effort.Stop));
        foreach (Anchor anchor in pinned)
        {
            cutter.IsPinned[anchor.Vertex] = true;
        }

        cutter.CutWhole(whole);
    }

    public DistancePenalty Penalty
    {
        get => relaxer.Penalty;
        set => relaxer.Penalty = value;
    }

    public Strain Measure(double[] points) => relaxer.Measure(whole, points);

    public Strain Relax(double[] points, Goal goal) => relaxer.Relax(whole, points, goal);

    public void Untangle(double[] points, Goal goal) =>
        relaxer.TryUntangle(whole, points, network.Spacing, random, goal);

    /// <summary>
    /// Tries to bring every miss within the tolerance, and at little cost well below <paramref name="aim"/>.
    /// </summary>
    public Strain Meet(double[] points, double tolerance, double aim)
    {
        var goal = new Goal(Iterations: 3000, Stall: 1e-3, Worst: aim / 4);
        Strain strain = Relax(points, goal);
        strain = strain.Worst > tolerance ? Mend(points, tolerance, goal) : strain;
        if (strain.Worst <= tolerance || strain.Worst > 10 * tolerance)
        {
            return strain;
        }

        // Least squares leave a few misses larger than they need be. Wider bounds spread them over the others.
        Penalty = DistancePenalty.Squares with { Allowance = 0.9 * tolerance };
        Relax(points, goal with { Stall = 1e-4, Worst = 0.09 * tolerance });
        Penalty = DistancePenalty.Squares;
        return Measure(points);
    }

    /// <summary>
    /// Untangles ever larger balls about the distances that miss by more than a threshold, while that helps.
    /// </summary>
    public Strain Mend(double[] points, double threshold, Goal goal)
    {
        Strain strain = Measure(points);
        for (int sweep = 0, idle = 0; sweep < MaxSweeps && idle < 3 && strain.Worst > threshold; sweep++)
        {
            double before = strain.Sum;
            if (Sweep(points, Math.Max(threshold, strain.Worst / 8), size: 6 << 2 * (sweep % 3)))
            {
                strain = Relax(points, goal);
            }

            idle = strain.Sum < 0.97 * before ? 0 : idle + 1;
        }

        return strain;
    }

    private bool Sweep(double[] points, double threshold, int size)
    {
        var tried = new bool[network.VertexCount];
        bool hasGained = false;
        foreach (Edge edge in WorstFirst(points, threshold))
        {
            if (!effort.IsExhausted && !(tried[edge.U] && tried[edge.V]) && network.Violation(points, edge) > threshold)
            {
                cutter.CutBall([edge.U, edge.V], size, ball);
                ball.Vertices[..((ball.Moving + 1) / 2)].ForEach(v => tried[v] = true);
                hasGained |= TryUntangleBall(points);
            }
        }

        return hasGained;
    }

    private bool TryUntangleBall(double[] points)
    {
        double before = relaxer.Measure(ball, points).Sum;
        var goal = new Goal(Iterations: 100 + 2 * ball.Moving, Stall: 2e-3);
        return relaxer.TryUntangle(ball, points, Math.Sqrt(before), random, goal) > 0.02 * before;
    }

    private IEnumerable<Edge> WorstFirst(double[] points, double threshold)
    {
        var missed = new List<Edge>();
        foreach (ref readonly Edge edge in network.Instance.Edges)
        {
            if (network.Violation(points, edge) > threshold)
            {
                missed.Add(edge);
            }
        }

        return missed.OrderByDescending(edge => network.Violation(points, edge));
    }
}
