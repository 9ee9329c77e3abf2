using Espalier.Proteins.Chemistry;
using Espalier.Torsions;

namespace Espalier.Proteins.Folding;

/// <summary>
/// The target's term for what all proteins prefer: flat peptides, staggered side chains and a negative φ.
/// </summary>
internal sealed class TorsionPreferences(IReadOnlyList<Rotor> rotors)
{
    private const double StaggerWeight = 0.1;

    /// <summary>
    /// The most that a positive φ costs. It is rare but real, so restraints must be able to overrule this.
    /// </summary>
    private const double PhiWeight = 0.5;

    // The sine and cosine of −110°, the middle of the usual range of φ, which is 120° wide.
    private const double PhiSin = -0.93969262;
    private const double PhiCos = -0.34202014;

    private readonly int[] omegas = Variables(rotors, Rotor.Omega);
    private readonly int[] staggered = Variables(rotors, Rotor.Staggered);
    private readonly int[] phis = Variables(rotors, Rotor.Phi);

    /// <summary>Returns the term's value, and adds its gradient to <paramref name="gradient"/>.</summary>
    public double Evaluate(ReadOnlySpan<double> torsions, TorsionPose pose, double flatness, Span<double> gradient)
    {
        ReadOnlySpan<double> sin = pose.Sines, cos = pose.Cosines;
        double total = 0;
        foreach (int k in omegas)
        {
            total += flatness * torsions[k] * torsions[k];
            gradient[k] += 2 * flatness * torsions[k];
        }

        foreach (int k in staggered)
        {
            // 1 + cos 3χ, by the triple-angle formulas.
            total += StaggerWeight * (1 + cos[k] * (4 * cos[k] * cos[k] - 3));
            gradient[k] -= 3 * StaggerWeight * sin[k] * (3 - 4 * sin[k] * sin[k]);
        }

        foreach (int k in phis)
        {
            // A smooth step, from 60° off the middle to 120° off.
            double t = double.ClampNative(0.5 - (cos[k] * PhiCos + sin[k] * PhiSin), 0, 1);
            total += PhiWeight * t * t * (3 - 2 * t);
            gradient[k] += PhiWeight * 6 * t * (1 - t) * (sin[k] * PhiCos - cos[k] * PhiSin);
        }

        return total;
    }

    private static int[] Variables(IReadOnlyList<Rotor> rotors, Rotor kind) =>
        [.. Enumerable.Range(0, rotors.Count).Where(k => rotors[k] == kind)];
}
