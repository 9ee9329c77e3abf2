using System.Runtime.Intrinsics;

namespace Espalier.Proteins.Folding.Dynamics;

/// <summary>
/// L-BFGS on eight conformations in step, preconditioned by their inverse mass matrices. There is no line search, since
/// no lane can wait for another: one whose step went uphill stays where it was, and tries a shorter one next.
/// </summary>
internal sealed class BatchMinimizer(IBatchTarget target, BatchMass mass)
{
    private const int Memory = 6;

    /// <summary>After so many steps, the neighbours and the mass matrix are out of date.</summary>
    private const int StepsPerRound = 10;

    /// <summary>In radians.</summary>
    private const float MaxStep = 0.5f;

    /// <summary>In Å². With less, the minimizer flips peptide planes that were right.</summary>
    private const float Damping = 500;

    private readonly int size = target.Pose.Sines.Length;
    private readonly AlignedArray<Wide> rows = new((4 + 2 * Memory) * target.Pose.Sines.Length);

    /// <summary>For each remembered step, 1 over its product with the gradient's change; 0 if it is useless.</summary>
    private readonly Wide[] weights = new Wide[Memory];
    private Wide scale, trust;
    private int newest;

    private Span<Wide> Gradient => Row(0);

    private Span<Wide> Direction => Row(1);

    private Span<Wide> Trial => Row(2);

    private Span<Wide> TrialGradient => Row(3);

    /// <summary>Moves the torsions downhill, and returns the values there, which are the last evaluated.</summary>
    public Wide Minimize(Span<Wide> torsions, int steps)
    {
        rows.Span.Clear();
        Array.Clear(weights);
        (scale, trust) = (Wide.One, Wide.One);
        Wide value = Wide.Zero;
        for (int step = 0; step < steps; step++)
        {
            if (step % StepsPerRound == 0)
            {
                value = target.Evaluate(torsions, Gradient, findsNeighbours: true);
                mass.Update(Damping);
            }

            ChooseDirection();
            value = TryStep(torsions, value);
        }

        return target.Evaluate(torsions, Gradient, findsNeighbours: true);
    }

    private Span<Wide> Row(int index) => rows.Span.Slice(index * size, size);

    private Span<Wide> StepOf(int slot) => Row(4 + 2 * slot);

    private Span<Wide> ChangeOf(int slot) => Row(5 + 2 * slot);

    /// <summary>The two loops of L-BFGS. The result points uphill.</summary>
    private void ChooseDirection()
    {
        Span<Wide> direction = Direction, shares = stackalloc Wide[Memory];
        Gradient.CopyTo(direction);
        for (int age = 0; age < Memory; age++)
        {
            int slot = (newest + Memory - age) % Memory;
            shares[slot] = weights[slot] * Lanes.Dot(StepOf(slot), direction);
            Lanes.AddScaled(direction, -shares[slot], ChangeOf(slot));
        }

        mass.Apply(direction);
        Lanes.AddScaled(direction, scale - Wide.One, direction);
        for (int age = Memory - 1; age >= 0; age--)
        {
            int slot = (newest + Memory - age) % Memory;
            Wide taken = weights[slot] * Lanes.Dot(ChangeOf(slot), direction);
            Lanes.AddScaled(direction, shares[slot] - taken, StepOf(slot));
        }
    }

    private Wide TryStep(Span<Wide> torsions, Wide value)
    {
        Span<Wide> direction = Direction, trial = Trial;
        Wide longest = Lanes.All(1e-20f);
        foreach (Wide change in direction)
        {
            longest = Vector256.MaxNative(Vector256.Abs(change), longest);
        }

        Wide length = trust * Vector256.MinNative(Lanes.All(MaxStep) / longest, Wide.One);
        torsions.CopyTo(trial);
        Lanes.AddScaled(trial, -length, direction);
        Wide trialValue = target.Evaluate(trial, TrialGradient, findsNeighbours: false);
        Remember(torsions);

        Wide isLower = Vector256.LessThan(trialValue, value);
        Lanes.CopyWhere(isLower, trial, torsions);
        Lanes.CopyWhere(isLower, TrialGradient, Gradient);
        trust = Vector256.ConditionalSelect(isLower, Vector256.MinNative(3 * trust, Wide.One), 0.4f * trust);
        trust = Vector256.MaxNative(trust, Lanes.All(1e-3f));
        return Vector256.ConditionalSelect(isLower, trialValue, value);
    }

    /// <summary>A step tells of the curvature whether it is taken or not.</summary>
    private void Remember(Span<Wide> torsions)
    {
        newest = (newest + 1) % Memory;
        Span<Wide> step = StepOf(newest), change = ChangeOf(newest), direction = Direction;
        Span<Wide> trial = Trial, gradient = Gradient, trialGradient = TrialGradient;
        for (int k = 0; k < size; k++)
        {
            step[k] = trial[k] - torsions[k];
            direction[k] = change[k] = trialGradient[k] - gradient[k];
        }

        mass.Apply(direction);
        Wide curvature = Lanes.Dot(step, change), response = Lanes.Dot(change, direction);
        Wide isConvex = Vector256.GreaterThan(Vector256.MinNative(curvature, response), Lanes.All(1e-12f));
        weights[newest] = isConvex & (Wide.One / curvature);
        scale = Vector256.ConditionalSelect(isConvex, curvature / response, scale);
    }
}
