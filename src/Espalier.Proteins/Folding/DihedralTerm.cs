using Espalier.Numerics;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>
/// The target's term for dihedral restraints: the angle to the allowed arc, squared. Threads share it.
/// </summary>
internal sealed class DihedralTerm(IEnumerable<Restraint> restraints, int[] pointOf)
{
    private const double Stiffness = 10;

    /// <summary>In Å⁴. The atoms of a link may come into line while it is still open.</summary>
    private const double Softening = 1e-12;

    private readonly Arc[][][] arcs = [.. restraints.Select(restraint =>
        Array.ConvertAll(restraint.Alternatives, terms => Array.ConvertAll(terms, term => new Arc(term, pointOf))))];

    /// <summary>Returns the term's value, and adds its gradient to <paramref name="gradient"/>.</summary>
    public double Evaluate(ReadOnlySpan<Vector3D> points, Span<Vector3D> gradient)
    {
        double total = 0;
        foreach (Arc[][] alternatives in arcs)
        {
            foreach (Arc arc in alternatives.Length == 1 ? alternatives[0] : BestMet(alternatives, points))
            {
                double excess = arc.Excess(points);
                if (excess != 0)
                {
                    total += arc.Weight * excess * excess;
                    arc.AddGradient(points, 2 * arc.Weight * excess, gradient);
                }
            }
        }

        return total;
    }

    private static Arc[] BestMet(Arc[][] alternatives, ReadOnlySpan<Vector3D> points)
    {
        Arc[] best = alternatives[0];
        double minValue = double.PositiveInfinity;
        foreach (Arc[] alternative in alternatives)
        {
            double value = 0;
            foreach (Arc arc in alternative)
            {
                double excess = arc.Excess(points);
                value += arc.Weight * excess * excess;
            }

            if (value < minValue)
            {
                best = alternative;
                minValue = value;
            }
        }

        return best;
    }

    private sealed class Arc(Term term, int[] pointOf)
    {
        private readonly int a = pointOf[term.Sites[0]], b = pointOf[term.Sites[1]];
        private readonly int c = pointOf[term.Sites[2]], d = pointOf[term.Sites[3]];
        private readonly (double Sin, double Cos) centre = Math.SinCos((term.Lower + term.Upper) / 2);
        private readonly double halfWidth = (term.Upper - term.Lower) / 2;
        private readonly double cosHalfWidth = Math.Cos((term.Upper - term.Lower) / 2);

        public double Weight { get; } = Stiffness * term.Weight;

        /// <summary>The signed angle from the nearer end of the arc, or zero inside it.</summary>
        public double Excess(ReadOnlySpan<Vector3D> points)
        {
            (double x, double y) = new Dihedral(points[a], points[b], points[c], points[d]).Direction();
            double along = x * centre.Cos + y * centre.Sin, across = y * centre.Cos - x * centre.Sin;

            // Most restraints hold, and this tells so without an arc tangent.
            if (along >= cosHalfWidth * Math.Sqrt(x * x + y * y))
            {
                return 0;
            }

            double angle = Math.Atan2(across, along);
            return angle - Math.Clamp(angle, -halfWidth, halfWidth);
        }

        public void AddGradient(ReadOnlySpan<Vector3D> points, double slope, Span<Vector3D> gradient)
        {
            var dihedral = new Dihedral(points[a], points[b], points[c], points[d]);
            dihedral.AddGradient(slope, Softening, (a, b, c, d), gradient);
        }
    }
}
