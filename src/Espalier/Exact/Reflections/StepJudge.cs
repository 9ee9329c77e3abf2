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
/// Measures a step's edges under a choice of its reflections without moving the conformation: only the far end of each
/// edge is reflected, through the chosen hyperplanes between its ends, last first. It changes nothing, so threads may
/// share it.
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
        var tally = new Tally(bounds, unwanted);
        if (schedule is PathSchedule path)
        {
            MeasureRuns(path, step, mask, scratch, ref tally);
        }
        else if (ReflectsFlatVertex(schedule.ReflectionsOf(step), mask))
        {
            return new StepChoice(mask, Feasibility.Infeasible, double.PositiveInfinity, step.Driver, double.NaN);
        }
        else
        {
            MeasureCrossings((TreeSchedule)schedule, step, mask, scratch, ref tally);
        }

        return tally.ToChoice(mask);
    }

    private void MeasureRuns(PathSchedule path, in Step step, ulong mask, Span<double> scratch, ref Tally tally)
    {
        ReadOnlySpan<Edge> edges = bounds.Simplices.Instance.Edges;
        ReadOnlySpan<int> reflections = path.ReflectionsOf(step);
        for (int next = step.FirstRun; next >= 0; next = path.Runs[next].Next)
        {
            // The edges of a run end at one vertex, and cover more reflections the earlier they start.
            EdgeRun run = path.Runs[next];
            int v = edges[run.Start].V;
            conformation[v].CopyTo(scratch);
            ulong pending = mask;
            for (int index = run.End - 1; index >= run.Start; index--)
            {
                ref readonly Edge edge = ref edges[index];
                pending = ReflectDownTo(path.FirstCoveredBy(edge), v, reflections, pending, scratch);
                if (!tally.Add(index, edge, conformation.Geometry.Distance(conformation[edge.U], scratch)))
                {
                    return;
                }
            }
        }
    }

    private void MeasureCrossings(TreeSchedule tree, in Step step, ulong mask, Span<double> scratch, ref Tally tally)
    {
        ReadOnlySpan<Edge> edges = bounds.Simplices.Instance.Edges;
        ReadOnlySpan<int> reflections = tree.ReflectionsOf(step);
        foreach (ref readonly Crossing crossing in tree.CrossingsOf(step))
        {
            conformation[crossing.Far].CopyTo(scratch);
            for (int bit = crossing.End - 1; bit >= crossing.Start; bit--)
            {
                if ((mask >> bit & 1) == 1)
                {
                    conformation.Reflect(scratch, reflections[bit]);
                }
            }

            double length = conformation.Geometry.Distance(conformation[crossing.Near], scratch);
            if (!tally.Add(crossing.Edge, edges[crossing.Edge], length))
            {
                return;
            }
        }
    }

    /// <summary>
    /// A flat vertex that stands on no face is in the schedule. Reflecting it would only repeat the choices of its
    /// children, whose hyperplane is the same.
    /// </summary>
    private bool ReflectsFlatVertex(ReadOnlySpan<int> reflections, ulong mask)
    {
        for (; mask != 0; mask &= mask - 1)
        {
            if (conformation.IsFlat(reflections[BitOperations.TrailingZeroCount(mask)]))
            {
                return true;
            }
        }

        return false;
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

    /// <summary>The worst of the edges that have been measured.</summary>
    private struct Tally(ErrorBounds bounds, Feasibility? unwanted)
    {
        private Feasibility feasibility;
        private (double Violation, int Edge, double Length) worst = (0, -1, 0);
        private double maxFeasible;

        /// <summary>Returns whether the choice is still wanted.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Add(int index, in Edge edge, double length)
        {
            double violation = Math.Abs(length - edge.Lower);
            if (bounds.IsFeasible(violation))
            {
                maxFeasible = double.MaxNative(maxFeasible, violation);
                return true;
            }

            if (!(violation <= worst.Violation))
            {
                worst = (violation, index, length);
            }

            feasibility = feasibility.OrWorse(bounds.Grade(edge, violation, unwanted == Feasibility.Infeasible));
            return !(feasibility >= unwanted);
        }

        public readonly StepChoice ToChoice(ulong mask) =>
            new(mask, feasibility, Math.Max(worst.Violation, maxFeasible), worst.Edge, worst.Length);
    }
}
