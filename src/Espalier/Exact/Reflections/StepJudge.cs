using System.Numerics;
using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>A choice of a step's reflections, with the edge that it meets worst and that edge's length.</summary>
internal readonly record struct Candidate(ulong Mask, Fit Fit, double Miss, int Edge, double Length)
    : IComparable<Candidate>
{
    public int CompareTo(Candidate other) =>
        Miss != other.Miss ? Miss.CompareTo(other.Miss) : Mask.CompareTo(other.Mask);
}

/// <summary>
/// Measures a step's edges under a choice of its reflections without moving the chain: only the later end of each
/// edge is reflected, through the chosen hyperplanes that the edge covers, last first. It changes nothing, so threads
/// may share it.
/// </summary>
internal sealed class StepJudge<TGeometry>(Chain chain, Schedule schedule, Conformation<TGeometry> conformation)
    where TGeometry : struct, IGeometry
{
    /// <summary>Stops at the first edge that is wrong beyond doubt, unless <paramref name="thoroughly"/>.</summary>
    public Candidate Judge(in Step step, ulong mask, Span<double> scratch, bool thoroughly = false)
    {
        ReadOnlySpan<Edge> edges = chain.Instance.Edges;
        ReadOnlySpan<int> reflections = schedule.ReflectionsOf(step);
        (Fit fit, double worst, int worstEdge, double worstLength) = (Fit.Good, 0, -1, 0);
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
                double miss = Math.Abs(length - edge.Lower);
                if (!(miss <= worst))
                {
                    (worst, worstEdge, worstLength) = (miss, index, length);
                }

                if (!(miss <= chain.Slack.Tolerance))
                {
                    fit = (Fit)Math.Max((int)fit, (int)chain.Slack.Grade(edge, miss));
                    if (fit == Fit.Wrong && !thoroughly)
                    {
                        return new Candidate(mask, fit, worst, worstEdge, worstLength);
                    }
                }
            }
        }

        return new Candidate(mask, fit, worst, worstEdge, worstLength);
    }

    private ulong ReflectDownTo(int first, int v, ReadOnlySpan<int> reflections, ulong pending, Span<double> point)
    {
        for (int bit; pending != 0 && reflections[bit = BitOperations.Log2(pending)] >= first; pending ^= 1UL << bit)
        {
            if (reflections[bit] <= v)
            {
                conformation.Reflect(point, reflections[bit]);
            }
        }

        return pending;
    }
}
