using System.Runtime.InteropServices;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic.Refinement;

/// <summary>How far to take a minimization.</summary>
/// <param name="Iterations">The most steps.</param>
/// <param name="Stall">A relative gain per step that is not worth going on for.</param>
/// <param name="Sum">A penalty that is low enough.</param>
/// <param name="Worst">A largest miss that is small enough.</param>
internal readonly record struct Goal(int Iterations, double Stall, double Sum = 0, double Worst = 0);

/// <summary>Minimizes the penalty of a patch over its Cartesian coordinates. One thread uses one relaxer.</summary>
internal sealed class Relaxer(Network network, WorkBudget effort) : IObjective
{
    /// <summary>What L-BFGS spends on a vertex in one step, and on the step itself, in distances evaluated.</summary>
    private const int WorkPerVertex = 6, WorkPerStep = 60;

    private readonly Lbfgs minimizer = new(memory: 5);
    private readonly TorsionPenalty torsionPenalty = new(network.Spacing / 2);
    private Patch patch = new();
    private Goal goal;
    private Strain last;
    private double squeeze;
    private double[] local = [], forces = [], variables = [];

    public DistancePenalty Penalty { get; set; } = DistancePenalty.Squares;

    bool IObjective.IsSatisfied => squeeze == 0 && (last.Sum <= goal.Sum || last.Worst <= goal.Worst);

    private Span<double> Variables => variables.AsSpan(0, patch.Moving * network.Stride);

    public Strain Measure(Patch part, ReadOnlySpan<double> points)
    {
        Load(part, points);
        return Sum();
    }

    public Strain Relax(Patch part, Span<double> points, Goal wanted)
    {
        Load(part, points);
        Minimize(wanted, 0);
        patch.Scatter(Variables, network.Stride, points);
        return last;
    }

    /// <summary>Untangles a patch if that lowers its penalty, and returns by how much.</summary>
    public double TryUntangle(Patch part, Span<double> points, double miss, SeededRandom random, Goal wanted)
    {
        double before = Measure(part, points).Sum;
        Detour(miss, random, wanted);
        if (!(last.Sum < before))
        {
            return 0;
        }

        patch.Scatter(Variables, network.Stride, points);
        return before - last.Sum;
    }

    double IObjective.Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        x.CopyTo(local);
        double value = (last = Sum()).Sum;
        forces.AsSpan(0, x.Length).CopyTo(gradient);
        for (int at = network.Dimension; squeeze > 0 && at < x.Length; at += network.Stride)
        {
            value += squeeze * x[at] * x[at];
            gradient[at] += 2 * squeeze * x[at];
        }

        return value;
    }

    /// <summary>
    /// Lets the patch out into the spare coordinates, where a part that lies on the wrong side can swing round to the
    /// right one, and then presses it flat again. A small miss calls for a small kick.
    /// </summary>
    private void Detour(double miss, SeededRandom random, Goal wanted)
    {
        double kick = Math.Min(network.Spacing / 2, Math.Sqrt(miss * network.Spacing));
        for (int at = network.Dimension; at < Variables.Length; at += network.Stride)
        {
            variables[at] += kick * random.NextUniform(-1, 1);
        }

        foreach (double weight in (ReadOnlySpan<double>)[1e-5, 1e-3, 1e-2, 1e-1])
        {
            Minimize(wanted, weight * Math.Min(1, 10 * Math.Min(Penalty.Knee, miss) / network.Spacing));
        }

        for (int at = network.Dimension; at < Variables.Length; at += network.Stride)
        {
            variables[at] = 0;
        }

        Minimize(wanted, 0);
    }

    private void Minimize(Goal wanted, double weight)
    {
        (goal, squeeze) = (wanted, weight);
        minimizer.Minimize(this, Variables, new LbfgsSettings(wanted.Iterations, wanted.Stall));
    }

    private void Load(Patch part, ReadOnlySpan<double> points)
    {
        patch = part;
        int size = patch.Vertices.Count * network.Stride;
        if (local.Length < size)
        {
            size = Math.Min(2 * size, points.Length);
            (local, forces, variables) = (new double[size], new double[size], new double[size]);
        }

        patch.Gather(points, network.Stride, local);
        local.AsSpan(0, Variables.Length).CopyTo(variables);
    }

    private Strain Sum()
    {
        effort.Spend(patch.Edges.Count + 20L * patch.Torsions.Count + WorkPerVertex * patch.Moving + WorkPerStep);
        forces.AsSpan(0, patch.Vertices.Count * network.Stride).Clear();
        Strain strain = Penalty.Add(CollectionsMarshal.AsSpan(patch.Edges), network.Stride, local, forces);
        return patch.Torsions.Count == 0
            ? strain
            : strain + torsionPenalty.Add(CollectionsMarshal.AsSpan(patch.Torsions), local, forces);
    }
}
