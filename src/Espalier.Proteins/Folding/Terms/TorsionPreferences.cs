using System.Runtime.Intrinsics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;
using static Espalier.Proteins.Folding.Dynamics.Lanes;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>
/// The target's term for what all proteins prefer: flat peptides, staggered side chains and a negative φ. Threads share
/// it.
/// </summary>
internal sealed class TorsionPreferences(IReadOnlyList<Rotor> rotors)
{
    private const float StaggerWeight = 0.1f;

    // The sine and cosine of −110°, the middle of the usual range of φ, which is 120° wide.
    private const float PhiSin = -0.93969262f;
    private const float PhiCos = -0.34202014f;

    private readonly int[] omegas = Variables(rotors, Rotor.Omega);
    private readonly int[] staggered = Variables(rotors, Rotor.Staggered);
    private readonly int[] phis = Variables(rotors, Rotor.Phi);

    /// <summary>Returns the term's value, and adds its gradient to <paramref name="gradient"/>.</summary>
    /// <param name="torsions">The conformations.</param>
    /// <param name="pose">Their sines and cosines.</param>
    /// <param name="flatness">The weight of a peptide bond's twist squared.</param>
    /// <param name="phiWeight">The most that a positive φ costs.</param>
    /// <param name="gradient">The gradient by the torsions.</param>
    public Wide Evaluate(
        ReadOnlySpan<Wide> torsions, BatchPose pose, float flatness, float phiWeight, Span<Wide> gradient)
    {
        ReadOnlySpan<Wide> sin = pose.Sines, cos = pose.Cosines;
        Wide total = Wide.Zero;
        foreach (int k in omegas)
        {
            total += flatness * torsions[k] * torsions[k];
            gradient[k] += 2 * flatness * torsions[k];
        }

        foreach (int k in staggered)
        {
            // 1 + cos 3χ, by the triple-angle formulas.
            total += StaggerWeight * (Wide.One + cos[k] * (4 * cos[k] * cos[k] - All(3)));
            gradient[k] -= 3 * StaggerWeight * sin[k] * (All(3) - 4 * sin[k] * sin[k]);
        }

        foreach (int k in phis)
        {
            // A smooth step, from 60° off the middle to 120° off.
            Wide t = Vector256.MinNative(Positive(All(0.5f) - (cos[k] * PhiCos + sin[k] * PhiSin)), Wide.One);
            total += phiWeight * t * t * (All(3) - 2 * t);
            gradient[k] += phiWeight * 6 * t * (Wide.One - t) * (sin[k] * PhiCos - cos[k] * PhiSin);
        }

        return total;
    }

    private static int[] Variables(IReadOnlyList<Rotor> rotors, Rotor kind) =>
        [.. Enumerable.Range(0, rotors.Count).Where(k => rotors[k] == kind)];
}
