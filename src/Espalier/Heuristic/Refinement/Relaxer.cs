using System.Runtime.InteropServices;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic.Refinement;

/// <summary>Minimizes the penalty of a patch over its Cartesian coordinates. One thread uses one relaxer.</summary>
internal sealed class Relaxer(Network network, WorkBudget budget) : IObjective
{
    /// <summary>What L-BFGS spends on a vertex in one step, and on the step itself, in distances evaluated.</summary>
    private const int WorkPerVertex = 6, WorkPerStep = 60;

    private const long WorkPerTorsion = 20;

    private readonly Lbfgs minimizer = new(memory: 5);
    private readonly TorsionLoss torsionLoss = new(network.Spacing / 2);
    private Patch patch = new();
    private StoppingRule current;
    private Penalty last;

    /// <summary>The weight of the squared spare coordinate.</summary>
    private double flattening;
    private double[] local = [], forces = [], variables = [];

    public DistanceLoss Loss { get; set; } = DistanceLoss.Squares;

    /// <summary>If given, the steps are preconditioned by it.</summary>
    public MultilevelScaling? Scaling { get; set; }

    bool IObjective.IsSatisfied =>
        flattening == 0 && (last.Value <= current.TargetPenalty || last.MaxViolation <= current.TargetViolation);

    private Span<double> Variables => variables.AsSpan(0, patch.Moving * network.Stride);

    public Penalty Measure(Patch part, ReadOnlySpan<double> points)
    {
        Load(part, points);
        return Sum();
    }

    public Penalty Relax(Patch part, Span<double> points, StoppingRule rule)
    {
        Load(part, points);
        Minimize(rule, 0);
        patch.Scatter(Variables, network.Stride, points);
        return last;
    }

    /// <summary>Relaxes a patch by dimension lifting if that lowers its penalty, and returns by how much.</summary>
    public double TryRelaxLifted(
        Patch part, Span<double> points, double violation, SeededRandom random, StoppingRule rule)
    {
        double before = Measure(part, points).Value;
        LiftAndFlatten(violation, random, rule);
        if (!(last.Value < before))
        {
            return 0;
        }

        patch.Scatter(Variables, network.Stride, points);
        return before - last.Value;
    }

    double IObjective.Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        x.CopyTo(local);
        last = Sum();
        double value = last.Value;
        forces.AsSpan(0, x.Length).CopyTo(gradient);
        for (int at = network.Dimension; flattening > 0 && at < x.Length; at += network.Stride)
        {
            value += flattening * x[at] * x[at];
            gradient[at] += 2 * flattening * x[at];
        }

        return value;
    }

    /// <summary>
    /// Dimension lifting: lets the patch out into a spare coordinate, where a part on the wrong side can swing round to
    /// the right one, and then presses it flat again. A small violation calls for a small kick.
    /// </summary>
    private void LiftAndFlatten(double violation, SeededRandom random, StoppingRule rule)
    {
        double kick = Math.Min(network.Spacing / 2, Math.Sqrt(violation * network.Spacing));
        for (int at = network.Dimension; at < Variables.Length; at += network.Stride)
        {
            variables[at] += kick * random.NextUniform(-1, 1);
        }

        foreach (double weight in (ReadOnlySpan<double>)[1e-5, 1e-3, 1e-2, 1e-1])
        {
            Minimize(rule, weight * Math.Min(1, 10 * Math.Min(Loss.HuberDelta, violation) / network.Spacing));
        }

        for (int at = network.Dimension; at < Variables.Length; at += network.Stride)
        {
            variables[at] = 0;
        }

        Minimize(rule, 0);
    }

    private void Minimize(StoppingRule rule, double weight)
    {
        current = rule;
        flattening = weight;
        Scaling?.Prepare(patch, Variables);
        var settings = new LbfgsSettings(rule.MaxIterations, rule.MinGain, Preconditioner: Scaling);
        minimizer.Minimize(this, Variables, settings);
    }

    private void Load(Patch part, ReadOnlySpan<double> points)
    {
        patch = part;
        int size = patch.Vertices.Count * network.Stride;
        if (local.Length < size)
        {
            size = Math.Min(2 * size, points.Length);
            local = new double[size];
            forces = new double[size];
            variables = new double[size];
        }

        patch.Gather(points, network.Stride, local);
        local.AsSpan(0, Variables.Length).CopyTo(variables);
    }

    private Penalty Sum()
    {
        budget.Spend(patch.Edges.Count + WorkPerTorsion * patch.Torsions.Count
            + WorkPerVertex * patch.Moving + WorkPerStep);
        forces.AsSpan(0, patch.Vertices.Count * network.Stride).Clear();
        Penalty penalty = Loss.Add(CollectionsMarshal.AsSpan(patch.Edges), network.Stride, local, forces);
        return patch.Torsions.Count == 0
            ? penalty
            : penalty + torsionLoss.Add(CollectionsMarshal.AsSpan(patch.Torsions), local, forces);
    }
}
