using System.Runtime.InteropServices;
using Espalier.Numerics;
using Espalier.Torsions;

namespace Espalier.Proteins.Folding;

/// <summary>
/// Simulated annealing by dynamics in the torsions. At each step the atoms keep the velocities that they had in space,
/// the forces add to those, and the mass matrix finds the nearest motion that the bonds allow. That accounts for the
/// centrifugal and Coriolis forces without computing them. The velocities are then scaled to the temperature.
/// </summary>
internal sealed class Annealer(Target target, SeededRandom random)
{
    private const int Steps = 1000;
    private const int StepsPerAssignment = 50;

    /// <summary>Twice the kinetic energy of each torsion at the start, in the target's units.</summary>
    private const double FirstTemperature = 10;

    /// <summary>
    /// Inertia added to each torsion, in Å², so that even the lightest turns slowly enough for the step.
    /// </summary>
    private const double Damping = 300;

    /// <summary>In radians a step.</summary>
    private const double MaxRate = 0.3;

    private readonly MassMatrix mass = new(target.Pose, Damping);
    private readonly double[] gradient = new double[target.Pose.Tree.VariableCount];
    private readonly double[] rates = new double[target.Pose.Tree.VariableCount];
    private readonly Vector3D[] velocities = new Vector3D[target.Pose.Tree.PointCount];

    public void Run(double[] torsions)
    {
        for (int k = 0; k < rates.Length; k++)
        {
            rates[k] = Math.Sqrt(FirstTemperature / Damping) * random.NextGaussian();
        }

        for (int step = 0; step < Steps; step++)
        {
            target.Evaluate(torsions, gradient);
            if (step % StepsPerAssignment == 0)
            {
                target.AssignStereoPairs();
            }

            Step(torsions, FirstTemperature * Math.Pow(1 - (double)step / Steps, 4));
        }
    }

    /// <summary>The images of the axes under a rotation vector, by Rodrigues' formula.</summary>
    private static RigidFrame Rotation(Vector3D turn)
    {
        double angle = turn.Length + 1e-12;
        Vector3D axis = 1 / angle * turn;
        (double sin, double cos) = Math.SinCos(angle);
        return new RigidFrame(default, Turn(Vector3D.UnitX), Turn(Vector3D.UnitY), Turn(Vector3D.UnitZ));

        Vector3D Turn(Vector3D v) => cos * v + sin * axis.Cross(v) + (1 - cos) * axis.Dot(v) * axis;
    }

    private void Step(double[] torsions, double temperature)
    {
        for (int k = 0; k < rates.Length; k++)
        {
            rates[k] = Damping * rates[k] - gradient[k];
        }

        mass.Update();
        Vector3D spin = mass.Constrain(rates, velocities);
        double scale = Math.Sqrt(temperature * rates.Length / (TwiceKineticEnergy() + 1e-12));
        for (int k = 0; k < rates.Length; k++)
        {
            rates[k] = double.ClampNative(scale * rates[k], -MaxRate, MaxRate);
            torsions[k] += rates[k];
        }

        // The tree is always placed with its root at rest, so the velocities turn against the root's own spin.
        RigidFrame turned = Rotation(-scale * spin);
        foreach (ref Vector3D velocity in velocities.AsSpan())
        {
            velocity = scale * turned.ToWorld(velocity);
        }
    }

    private double TwiceKineticEnergy()
    {
        ReadOnlySpan<double> lanes = MemoryMarshal.Cast<Vector3D, double>(velocities);
        return Lbfgs.Dot(lanes, lanes) + Damping * Lbfgs.Dot(rates, rates);
    }
}
