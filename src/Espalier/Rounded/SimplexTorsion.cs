using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>
/// A simplex seen as the torsion A–B–C–D, with A–D as its longest edge. Near flat that distance changes only with the
/// square of the angle, so a rounding error of σ leaves the angle uncertain by about √σ.
/// </summary>
/// <param name="A">One end.</param>
/// <param name="B">The axis's first vertex.</param>
/// <param name="C">The axis's second vertex.</param>
/// <param name="D">The other end.</param>
/// <param name="Length">The distance from A to D.</param>
/// <param name="Curvature">That distance's second derivative by the angle, where the simplex is flat.</param>
internal readonly record struct SimplexTorsion(int A, int B, int C, int D, double Length, double Curvature)
{
    /// <summary>A triangle is as good as a line if its squared height is below so many σ times its base.</summary>
    private const double MinSquaredHeight = 4;

    /// <summary>The torsion of a vertex with its hinge, or null if either has three vertices nearly in line.</summary>
    public static SimplexTorsion? Of(Framework framework, int v)
    {
        ReadOnlySpan<int> hinge = framework.Tree.HingeOf(v);
        (int a, int b, int c, int d) = LongestAtEnds(framework, [hinge[2], hinge[1], hinge[0], v]);
        double arms = Apex(framework, b, c, a).Height * Apex(framework, b, c, d).Height;
        bool isProper = arms > 0 && Apex(framework, hinge[0], hinge[1], hinge[2]).Height > 0;
        double length = framework.Length(a, d);
        return isProper ? new SimplexTorsion(a, b, c, d, length, arms / length) : null;
    }

    /// <summary>
    /// The points A, B, C and D. They are held as far from flat as the rounding can hide, so that the two sides differ.
    /// </summary>
    public Vector3D[] Place(Framework framework)
    {
        (double alongA, double armA) = Apex(framework, B, C, A);
        (double alongD, double armD) = Apex(framework, B, C, D);
        double offset = alongA - alongD;
        double cos = (offset * offset + armA * armA + armD * armD - Length * Length) / (2 * armA * armD);
        double maxCos = Math.Max(0, 1 - framework.Sigma / Curvature);
        cos = Math.Clamp(cos, -maxCos, maxCos);
        return
        [
            new(alongA, armA, 0),
            default,
            new(framework.Length(B, C), 0, 0),
            new(alongD, armD * cos, armD * Math.Sqrt(1 - cos * cos)),
        ];
    }

    /// <summary>The corners in an order that has the two farthest apart first and last.</summary>
    private static (int A, int B, int C, int D) LongestAtEnds(Framework framework, ReadOnlySpan<int> corners)
    {
        (int p, int q, int r, int s) = (corners[0], corners[1], corners[2], corners[3]);
        ReadOnlySpan<(int A, int B, int C, int D)> orders =
            [(p, q, r, s), (p, q, s, r), (p, r, s, q), (q, p, r, s), (q, p, s, r), (r, p, q, s)];
        (int A, int B, int C, int D) longest = orders[0];
        foreach ((int A, int B, int C, int D) order in orders[1..])
        {
            if (framework.Length(order.A, order.D) > framework.Length(longest.A, longest.D))
            {
                longest = order;
            }
        }

        return longest;
    }

    /// <summary>A vertex's place over the line from one to another. A height that rounding could hide is 0.</summary>
    private static (double Along, double Height) Apex(Framework framework, int from, int to, int apex)
    {
        double axis = framework.Length(from, to), near = framework.Length(from, apex), far = framework.Length(to, apex);
        double along = (axis * axis + near * near - far * far) / (2 * axis), squared = near * near - along * along;
        return (along, squared > MinSquaredHeight * framework.Sigma * axis ? Math.Sqrt(squared) : 0);
    }
}
