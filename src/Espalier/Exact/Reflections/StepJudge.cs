using System.Numerics;
using System.Runtime.CompilerServices;
using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Rigidity;

namespace Espalier.Exact.Reflections;

/// <summary>
/// A choice of a step's reflections and its largest violation. Unless it is feasible, also that edge and its length.
/// </summary>
internal readonly record struct StepChoice(
    ulong Mask, Feasibility Feasibility, double Violation, int Edge, double Length) : IComparable<StepChoice>
{
    public bool Fits => Feasibility <= Feasibility.Marginal;

    public int CompareTo(StepChoice other) => (Violation, Mask).CompareTo((other.Violation, other.Mask));
}

/// <summary>
/// Measures a step's edges under a choice of its reflections without moving the chain: only the later end of each
/// edge is reflected, through the chosen hyperplanes that the edge covers, last first. It changes nothing, so threads
/// may share it.
/// </summary>
internal sealed class StepJudge<TGeometry>(ErrorBounds bounds, Schedule schedule, Conformation<TGeometry> conformation)
    where TGeometry : struct, IGeometry
{
    /// <summary>
    /// Stops at the first edge that is graded <paramref name="unwanted"/> or worse; with null, at none. Only a search
    /// that wants doubtful choices pays for telling them from infeasible ones.
    /// </summary>
    public StepChoice Judge(in Step step, ulong mask, Span<double> scratch, Feasibility? unwanted)
    {
        ReadOnlySpan<Edge> edges = bounds.Chain.Instance.Edges;
        ReadOnlySpan<int> reflections = schedule.ReflectionsOf(step);
        bool proves = unwanted == Feasibility.Infeasible;
        Feasibility feasibility = Feasibility.Feasible;
        (double Violation, int Edge, double Length) worst = (0, -1, 0);
        double maxFeasible = 0;
        for (int next = step.FirstRun; next >= 0; next = schedule.Runs[next].Next)
        {
            // The edges of a run end at one vertex, and cover more reflections the earlier they start.
            EdgeRun run = schedule.Runs[next];
            int v = edges[run.Start].V;
            conformation[v].CopyTo(scratch);
            ulong pending = mask;
            for (int index = run.End - 1; index >= run.Start; index--)
            {
                ref readonly Edge edge = ref edges[index];
                pending = ReflectDownTo(schedule.FirstCoveredBy(edge), v, reflections, pending, scratch);
                double length = conformation.Geometry.Distance(conformation[edge.U], scratch);
                double violation = Math.Abs(length - edge.Lower);
                if (bounds.IsFeasible(violation))
                {
                    maxFeasible = double.MaxNative(maxFeasible, violation);
                    continue;
                }

                if (!(violation <= worst.Violation))
                {
                    worst = (violation, index, length);
                }

                feasibility = feasibility.OrWorse(bounds.Grade(edge, violation, proves));
                if (feasibility >= unwanted)
                {
                    return new StepChoice(mask, feasibility, worst.Violation, worst.Edge, worst.Length);
                }
            }
        }

        return new StepChoice(mask, feasibility, Math.Max(worst.Violation, maxFeasible), worst.Edge, worst.Length);
    }

    /// <summary>The edges that a step settles.</summary>
    public Edge[] EdgesOf(in Step step)
    {
        var edges = new List<Edge>();
        for (int next = step.FirstRun; next >= 0; next = schedule.Runs[next].Next)
        {
            edges.AddRange(bounds.Chain.Instance.Edges[schedule.Runs[next].Start..schedule.Runs[next].End]);
        }

        return [.. edges];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong ReflectDownTo(int first, int v, ReadOnlySpan<int> reflections, ulong pending, Span<double> point)
    {
        while (pending != 0 && reflections[BitOperations.Log2(pending)] >= first)
        {
            int bit = BitOperations.Log2(pending);
            pending ^= 1UL << bit;
            if (reflections[bit] <= v)
            {
                conformation.Reflect(point, reflections[bit]);
            }
        }

        return pending;
    }
}
