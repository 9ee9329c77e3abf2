using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Proteins.Restraints;
using static Espalier.Proteins.Folding.Dynamics.Lanes;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>
/// The target's term for dihedral restraints: the angle to the allowed arc, squared. Threads share it.
/// </summary>
internal sealed class DihedralTerm(IEnumerable<Restraint> restraints)
{
    /// <summary>In Å⁴. The atoms of a link may come into line while it is still open.</summary>
    private const float Softening = 1e-2f;

    private readonly Arc[][][] arcs = [.. restraints.Select(restraint =>
        Array.ConvertAll(restraint.Alternatives, terms => Array.ConvertAll(terms, term => new Arc(term))))];

    /// <summary>Returns the term's value, and adds its gradient to the pose's.</summary>
    public Wide Evaluate(BatchPose pose, float stiffness)
    {
        Span<WideVector> positions = pose.Positions, gradient = pose.Gradient;
        Wide total = Wide.Zero;
        foreach (Arc[][] alternatives in arcs)
        {
            BestAlternative best = alternatives.Length == 1 ? new() : BestMet(alternatives, positions);
            for (int i = 0; i < alternatives.Length; i++)
            {
                foreach (Arc arc in alternatives[i])
                {
                    total += arc.Evaluate(positions, gradient, All(stiffness) & best.LanesOf(i));
                }
            }
        }

        return total;
    }

    private static BestAlternative BestMet(Arc[][] alternatives, ReadOnlySpan<WideVector> positions)
    {
        var best = new BestAlternative();
        for (int i = 0; i < alternatives.Length; i++)
        {
            Wide value = Wide.Zero;
            foreach (Arc arc in alternatives[i])
            {
                value += arc.Evaluate(positions, gradient: [], Wide.One);
            }

            best.Offer(i, value);
        }

        return best;
    }

    private sealed class Arc(Term term)
    {
        private readonly int a = term.Sites[0], b = term.Sites[1], c = term.Sites[2], d = term.Sites[3];
        private readonly float centre = (float)((term.Lower + term.Upper) / 2);
        private readonly float halfWidth = (float)((term.Upper - term.Lower) / 2);
        private readonly float weight = (float)term.Weight;

        /// <summary>Each end moves along its plane's normal, and the axis takes the reaction.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        public Wide Evaluate(ReadOnlySpan<WideVector> positions, Span<WideVector> gradient, Wide stiffness)
        {
            WideVector first = positions[b] - positions[a], axis = positions[c] - positions[b];
            WideVector last = positions[d] - positions[c], near = first.Cross(axis), far = axis.Cross(last);
            Wide axisSquared = axis.LengthSquared + All(1e-12f), length = Vector256.Sqrt(axisSquared);
            Wide x = near.Dot(far), y = length * first.Dot(far);
            Wide toUnit = Wide.One / Vector256.Sqrt(Fma(x, x, Fma(y, y, All(1e-20f))));
            Wide turn = Wrap(AngleOf(toUnit * x, toUnit * y) - All(centre));
            Wide excess = turn - Clamp(turn, All(halfWidth)), halfSlope = weight * stiffness * excess;
            if (!gradient.IsEmpty && halfSlope != Wide.Zero)
            {
                Wide torque = 2 * halfSlope * length;
                WideVector onA = -torque / Vector256.MaxNative(near.LengthSquared, All(Softening)) * near;
                WideVector onD = torque / Vector256.MaxNative(far.LengthSquared, All(Softening)) * far;
                WideVector shared = Wide.One / axisSquared * (last.Dot(axis) * onD).Plus(-first.Dot(axis), onA);
                gradient[a] += onA;
                gradient[b] += shared - onA;
                gradient[c] -= shared + onD;
                gradient[d] += onD;
            }

            return halfSlope * excess;
        }
    }
}
