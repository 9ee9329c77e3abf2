using System.Numerics.Tensors;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting.Starts;

/// <summary>
/// Wide intervals leave countless shallow minima, and a descent stops in the first. So the points move by Langevin
/// dynamics, at about the temperature at which they explore their intervals, while a spare coordinate is slowly pressed
/// flat. Their mean over the last stretch is nearer the truth than any one minimum.
/// </summary>
internal sealed class Annealing
{
    /// <summary>A large body bends slowly, so it gets a stage for every so many vertices, within limits.</summary>
    private const int VerticesPerStage = 350, MinStages = 16, MaxStages = 40;

    private const int AveragedStages = 6;
    private const int StepsPerStage = 100, StepsPerKick = 10, StepsPerPush = 5;

    private const int MinVertices = 30, WorkPerVertex = 4;

    /// <summary>The least typical width, in typical distances, and the least share of intervals.</summary>
    private const double MinWidth = 0.1, MinShare = 0.9;

    /// <summary>With its number of distances for a mass, no vertex swings with a frequency above 2.</summary>
    private const double TimeStep = 0.8;

    /// <summary>The share of its velocity that a vertex keeps at each kick. With less, hinges creep.</summary>
    private const double Inertia = 0.97;

    /// <summary>The temperature in squared typical widths, and the weight of the spare coordinate.</summary>
    private static readonly (double First, double Last) Temperatures = (0.07, 0.03), Flattenings = (0.01, 2);

    private readonly Network network;
    private readonly WorkBudget budget;
    private readonly SeededRandom random;
    private readonly Repulsion repulsion;
    private readonly DistanceLoss loss;
    private readonly double[] points, velocities, gradient, masses;

    /// <summary>Takes over rough points.</summary>
    public Annealing(Network network, double[] points, WorkBudget budget, SeededRandom random)
    {
        this.network = network;
        this.points = points;
        this.budget = budget;
        this.random = random;
        repulsion = new Repulsion(network, budget);
        loss = new DistanceLoss(network.Spacing / 5) { Centring = SquaredWidth };
        velocities = network.NewPoints();
        gradient = network.NewPoints();
        masses = [.. points.Select((_, at) => network.Adjacency[at / network.Stride].Length + 2.0)];
    }

    private double SquaredWidth => network.IntervalWidth * network.IntervalWidth;

    /// <summary>Whether nearly all distances are wide intervals. Exact ones and torsions would be too stiff.</summary>
    public static bool Suits(Network network, Instance measured)
    {
        if (network.VertexCount < MinVertices || network.Torsions.Count > 0
            || network.IntervalWidth < MinWidth * network.Spacing)
        {
            return false;
        }

        int intervals = 0;
        foreach (ref readonly Edge edge in measured.Edges)
        {
            intervals += edge.Lower > 0 && !edge.IsExact && double.IsFinite(edge.Upper) ? 1 : 0;
        }

        return intervals >= MinShare * measured.Edges.Length;
    }

    /// <summary>The mean points, and the mean loss, by which runs can be compared.</summary>
    public (double[] Points, double Loss) Run()
    {
        Unfold();
        double[] mean = network.NewPoints();
        double meanLoss = 0;
        int stages = Math.Clamp(network.VertexCount / VerticesPerStage, MinStages, MaxStages);
        for (int stage = 0; stage < stages + AveragedStages; stage++)
        {
            double progress = Math.Min(1, (double)stage / stages);
            double temperature = Between(Temperatures, progress) * SquaredWidth;
            double flattening = Between(Flattenings, progress);
            double weight = stage < stages ? 0 : 1.0 / (AveragedStages * StepsPerStage);
            repulsion.List(points);
            for (int step = 0; step < StepsPerStage; step++)
            {
                if (step % StepsPerKick == 0)
                {
                    Kick(temperature);
                    Lbfgs.AddScaled(mean, StepsPerKick * weight, points, mean);
                }

                // The push changes slowly, and has several times as many pairs as there are distances.
                if (step % StepsPerPush == 0)
                {
                    repulsion.Evaluate(points, Temperatures.Last * SquaredWidth);
                }

                meanLoss += weight * Step(flattening);
            }
        }

        return (network.Widen(network.Narrow(mean)), meanLoss);
    }

    private static double Between((double First, double Last) range, double progress) =>
        range.First * Math.Pow(range.Last / range.First, progress);

    /// <summary>A descent in K + 1 dimensions removes the gross strain, which would turn into heat.</summary>
    private void Unfold()
    {
        for (int at = network.Dimension; at < points.Length; at += network.Stride)
        {
            points[at] = network.Spacing / 2 * random.NextUniform(-1, 1);
        }

        var refiner = new LocalRefiner(network, [], budget, random) { Loss = loss, Scaling = new(network) };
        refiner.Relax(points, new StoppingRule(MaxIterations: 200, MinGain: 1e-3, TargetViolation: -1));
    }

    /// <summary>Friction, and the noise that makes up for it. A uniform number on ±√3 has unit variance.</summary>
    private void Kick(double temperature)
    {
        double variance = (1 - Inertia * Inertia) * temperature;
        for (int at = 0; at < points.Length; at++)
        {
            if (at % network.Stride <= network.Dimension)
            {
                double noise = Math.Sqrt(3 * variance / masses[at]) * random.NextUniform(-1, 1);
                velocities[at] = Inertia * velocities[at] + noise;
            }
        }
    }

    /// <summary>One leapfrog step. Returns the loss before it.</summary>
    private double Step(double flattening)
    {
        budget.Spend(network.Instance.Edges.Length + (long)WorkPerVertex * network.VertexCount);
        repulsion.Gradient.CopyTo(gradient, 0);
        double value = loss.Add(network.Instance.Edges, network.Stride, points, gradient).Value;
        for (int at = network.Dimension; at < points.Length; at += network.Stride)
        {
            gradient[at] += 2 * flattening * points[at];
        }

        TensorPrimitives.Divide(gradient, masses, gradient);
        Lbfgs.AddScaled(velocities, -TimeStep, gradient, velocities);
        Lbfgs.AddScaled(points, TimeStep, velocities, points);
        return value;
    }
}
