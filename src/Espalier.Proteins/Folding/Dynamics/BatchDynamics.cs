using System.Runtime.Intrinsics;
using Espalier.Numerics;

namespace Espalier.Proteins.Folding.Dynamics;

/// <summary>
/// Dynamics in the torsions. At each step the bodies keep the velocities that they had in space, the forces add to
/// those, and the mass matrix finds the nearest motion that the bonds allow. That accounts for the centrifugal and
/// Coriolis forces without computing them. The velocities are then scaled to the temperature.
/// </summary>
internal sealed class BatchDynamics(IBatchTarget target, BatchMass mass)
{
    /// <summary>
    /// Inertia added to each torsion, in Å², so that even the lightest turns slowly enough for the step.
    /// </summary>
    private const float Damping = 600;

    /// <summary>In radians a step.</summary>
    private const float MaxRate = 0.3f;

    private readonly AlignedArray<Wide> gradient = new(target.Pose.Sines.Length), rates = new(target.Pose.Sines.Length);
    private readonly AlignedArray<WideVector> velocities = new(target.Pose.Frames.Length);

    /// <summary>The factor by which the velocities have yet to be scaled.</summary>
    private Wide scale;

    /// <summary>Gives each torsion a random rate.</summary>
    public void Start(SeededRandom[] randoms, float temperature)
    {
        velocities.Span.Clear();
        foreach (ref Wide rate in rates.Span)
        {
            rate = Lanes.Each(randoms, random => Math.Sqrt(temperature / Damping) * random.NextGaussian());
        }
    }

    /// <param name="torsions">The conformations, which it moves.</param>
    /// <param name="temperature">Twice the kinetic energy of each torsion, in the target's units.</param>
    /// <param name="findsNeighbours">Whether the target looks again for the atoms that are near each other.</param>
    public void Step(Span<Wide> torsions, float temperature, bool findsNeighbours)
    {
        Span<Wide> rate = rates.Span, slope = gradient.Span;
        target.Evaluate(torsions, slope, findsNeighbours);
        for (int k = 0; k < rate.Length; k++)
        {
            rate[k] = Damping * rate[k] - slope[k];
        }

        mass.Update(Damping);
        (WideVector spin, Wide energy) = mass.Constrain(rate, velocities.Span, scale);
        energy += Damping * Lanes.Dot(rate, rate) + Lanes.All(1e-12f);
        scale = Vector256.Sqrt(Lanes.All(temperature * rate.Length) / energy);
        for (int k = 0; k < rate.Length; k++)
        {
            rate[k] = Lanes.Clamp(scale * rate[k], Lanes.All(MaxRate));
            torsions[k] = Lanes.Wrap(torsions[k] + rate[k]);
        }

        target.Pose.Frames[0].Spin(scale * spin);
    }
}
