using System.Runtime.InteropServices;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Torsions;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// Grows a <see cref="TorsionChain"/> a few torsions at a time, minimizing over all torsions so far. Where it sticks,
/// it redraws some torsions between the ends of a violated distance, and keeps the result if that is better.
/// </summary>
internal sealed class TorsionSearch : IObjective
{
    private const int TorsionsPerStep = 2, MaxRedraw = 3;

    /// <summary>What placing a vertex costs, in distances evaluated.</summary>
    private const long WorkPerVertex = 20;

    private readonly Network network;
    private readonly TorsionChain chain;
    private readonly WorkBudget budget;
    private readonly SeededRandom random;
    private readonly TorsionPose pose;
    private readonly MassMatrix mass;
    private readonly Lbfgs minimizer = new();
    private readonly VerletList verletList;
    private readonly Vector3D[] forces;
    private readonly double[] angles, trial;
    private int vertices, variables;
    private double goal;
    private Penalty last;

    public TorsionSearch(Network network, TorsionChain chain, WorkBudget budget, SeededRandom random)
    {
        this.network = network;
        this.chain = chain;
        this.budget = budget;
        this.random = random;
        pose = new TorsionPose(chain.Tree);
        mass = new MassMatrix(pose, 10 * network.Spacing * network.Spacing);
        verletList = new VerletList(network.VertexCount, skin: network.Spacing, budget);
        forces = new Vector3D[network.VertexCount];
        angles = new double[chain.Ranges.Count];
        trial = new double[chain.Ranges.Count];
    }

    bool IObjective.IsSatisfied => last.MaxViolation <= goal;

    /// <summary>A violation that is small enough while the chain grows.</summary>
    private double Rough => network.Spacing / 50;

    private ReadOnlySpan<double> Points => MemoryMarshal.Cast<Vector3D, double>(pose.Positions);

    /// <summary>The points of the best chain found, with so many redraws at each step that sticks.</summary>
    public double[] Grow(double tolerance, int redraws)
    {
        goal = Math.Max(tolerance, Rough);
        do
        {
            Extend();
            Improve(vertices < network.VertexCount ? redraws : 3 * redraws);
        }
        while (vertices < network.VertexCount);

        goal = tolerance / 4;
        Improve(last.MaxViolation <= Rough ? redraws : 0);
        pose.Place(angles);
        return Points.ToArray();
    }

    double IObjective.Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        pose.Place(x, vertices);
        Array.Clear(forces, 0, vertices);
        ReadOnlySpan<Edge> edges = verletList.Of(chain.EdgesAmong(vertices), pose.Positions);
        budget.Spend(edges.Length + WorkPerVertex * vertices);
        last = new DistanceLoss(network.Spacing / 4)
            .Add(edges, DistanceLoss.WideStride, Points, MemoryMarshal.Cast<Vector3D, double>(forces.AsSpan()));
        pose.PullBack(forces, gradient);
        for (int i = 0; i < x.Length; i++)
        {
            double violation = network.Spacing * TorsionLoss.Excess(chain.Ranges[i], x[i]);
            last += new Penalty(violation * violation, Math.Abs(violation));
            gradient[i] += 2 * network.Spacing * violation;
        }

        return last.Value;
    }

    private void Extend()
    {
        for (int end = Math.Min(variables + TorsionsPerStep, angles.Length); variables < end; variables++)
        {
            angles[variables] = Draw(variables);
        }

        vertices = variables < angles.Length ? chain.Ranges[variables].A : network.VertexCount;
    }

    private void Improve(int redraws)
    {
        Penalty best = Minimize(angles);
        int idle = 0;
        while (best.MaxViolation > goal && idle < redraws && variables > 0 && !budget.IsExhausted)
        {
            pose.Place(angles, vertices);
            angles.CopyTo(trial, 0);
            Redraw(DrawViolated());
            Penalty penalty = Minimize(trial);
            idle = penalty.Value < 0.8 * best.Value ? 0 : idle + 1;
            if (penalty.Value < best.Value)
            {
                best = penalty;
                trial.CopyTo(angles, 0);
            }
        }

        last = best;
    }

    private Penalty Minimize(double[] torsions)
    {
        bool isFinal = goal < Rough;
        var settings = new LbfgsSettings(isFinal ? 1000 : 200, isFinal ? 1e-3 : 1e-2, MaxStep: 0.5, mass);
        minimizer.Minimize(this, torsions.AsSpan(0, variables), settings);
        return last;
    }

    /// <summary>A distance, drawn in proportion to its violation; null if none is violated.</summary>
    private Edge? DrawViolated()
    {
        Edge? drawn = null;
        double total = 0;
        foreach (ref readonly Edge edge in verletList.Of(chain.EdgesAmong(vertices), pose.Positions))
        {
            double violation = network.Violation(Points, edge);
            total += violation;
            if (violation > 0 && random.NextDouble() * total <= violation)
            {
                drawn = edge;
            }
        }

        return drawn;
    }

    /// <summary>Redraws a run of torsions near one end of a distance, or anywhere between its ends.</summary>
    private void Redraw(Edge? culprit)
    {
        int vertex = culprit is not Edge edge ? random.Next(vertices)
            : random.Next(3) switch { 0 => edge.U, 1 => edge.V, _ => random.Next(edge.U, edge.V + 1) };
        int count = random.Next(1, MaxRedraw + 1);
        int first = chain.Tree.VariablesOf(vertex + 1) - count / 2 + random.Next(-2, 2);
        first = Math.Clamp(first, 0, Math.Max(variables - count, 0));
        for (int i = first; i < Math.Min(first + count, variables); i++)
        {
            trial[i] = Draw(i);
        }
    }

    private double Draw(int variable)
    {
        TorsionRange range = chain.Ranges[variable];
        double degrees = range.Angle + range.Deviation * random.NextUniform(-1, 1);
        return double.DegreesToRadians(range.EitherSign && random.Next(2) == 0 ? -degrees : degrees);
    }
}
