using Espalier.Numerics;
using Espalier.Torsions;

namespace Espalier.Tests.Refinement;

public sealed class TorsionTreeTests
{
    private const int Points = 24;
    private const double Nudge = 1e-6;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EveryPointHasItsLengthAngleAndTorsion(bool anyReferences)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            (TorsionPose pose, double[] torsions, List<Recipe> recipes) = RandomTree(seed, anyReferences);

            pose.Place(torsions);

            Vector3D[] x = pose.Positions.ToArray();
            foreach ((int p, int a, int b, int c, double length, double angle, double offset, int variable) in recipes)
            {
                double torsion = offset + (variable == TorsionTree.Fixed ? 0 : torsions[variable]);
                Assert.Equal(length, (x[p] - x[a]).Length, 1e-9);
                Assert.Equal(Math.Cos(angle), (x[p] - x[a]).Normalized().Dot((x[b] - x[a]).Normalized()), 1e-9);
                Assert.Equal(0, Math.IEEERemainder(Vector3D.Torsion(x[p], x[a], x[b], x[c]) - torsion, Math.Tau), 1e-8);
            }
        }
    }

    [Fact]
    public void AClockwiseTorsionIsPositive() =>
        Assert.Equal(Math.PI / 2, Vector3D.Torsion(new(1, 0, 0), default, new(0, 0, 1), new(0, 1, 1)), 1e-12);

    [Theory]
    [InlineData(false, Points)]
    [InlineData(false, 11)]
    [InlineData(true, Points)]
    [InlineData(true, 11)]
    public void TheGradientMatchesFiniteDifferences(bool anyReferences, int prefix)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            (TorsionPose pose, double[] torsions, _) = RandomTree(seed, anyReferences);
            torsions = torsions[..pose.Tree.VariablesOf(prefix)];
            Vector3D[] pulls = [.. Enumerable.Range(0, prefix).Select(i => new Vector3D(Math.Sin(i), i % 3, -1))];
            var gradient = new double[torsions.Length];

            pose.Place(torsions, prefix);
            pose.PullBack(pulls, gradient);

            for (int k = 0; k < torsions.Length; k++)
            {
                double[] direction = [.. torsions.Select((_, i) => i == k ? 1.0 : 0)];
                double expected = Velocities(pose, torsions, direction, prefix).Zip(pulls, (v, f) => v.Dot(f)).Sum();
                Assert.Equal(expected, gradient[k], 1e-5 * (1 + Math.Abs(expected)));
            }
        }
    }

    [Fact]
    public void TheMassMatrixGivesTheKineticEnergyOfAFloatingChain()
    {
        (TorsionPose pose, double[] torsions, _) = RandomTree(1, anyReferences: false);
        double[] momenta = [.. torsions.Select(Math.Sin)], rates = [.. momenta];
        var mass = new MassMatrix(pose, damping: 3);

        pose.Place(torsions);
        mass.Update();
        mass.Apply(rates);

        // A floating chain drifts and spins so as to have the least energy.
        var drift = new Drift(pose.Positions.ToArray(), Velocities(pose, torsions, rates, Points));
        double least = new Lbfgs().Minimize(drift, new double[6], new LbfgsSettings(500, Tolerance: 0));
        Assert.Equal(least + 3 * Lbfgs.Dot(rates, rates), Lbfgs.Dot(momenta, rates), 1e-6);
    }

    private static Vector3D[] Velocities(TorsionPose pose, double[] torsions, double[] rates, int points)
    {
        return [.. At(Nudge).Zip(At(-Nudge), (after, before) => 0.5 / Nudge * (after - before))];

        Vector3D[] At(double time)
        {
            pose.Place([.. torsions.Zip(rates, (torsion, rate) => torsion + time * rate)], points);
            return pose.Positions.ToArray();
        }
    }

    private static (TorsionPose, double[], List<Recipe>) RandomTree(int seed, bool anyReferences)
    {
        var random = new SeededRandom(seed);
        var tree = new TorsionTree(1.2, 1.5, 2);
        List<Recipe> recipes = [];
        for (int p = 3; p < Points; p++)
        {
            int[] earlier = [.. Enumerable.Range(0, p).OrderBy(i => anyReferences ? random.Next() : -i)];
            int variable = random.Next(3) == 0 ? TorsionTree.Fixed : tree.VariableCount;
            (double length, double angle) = (random.NextUniform(1, 2), random.NextUniform(1, 2.5));
            var r = new Recipe(p, earlier[0], earlier[1], earlier[2], length, angle, p, variable);
            r = anyReferences && p % 5 == 0 ? recipes[^1] with { Point = p, Offset = p, Length = r.Length } : r;
            tree.Add(r.A, r.B, r.C, r.Length, r.Angle, r.Offset, r.Variable);
            recipes.Add(r);
        }

        double[] torsions = [.. Enumerable.Range(0, tree.VariableCount).Select(_ => random.NextUniform(-4, 4))];
        return (new TorsionPose(tree), torsions, recipes);
    }

    private sealed record Recipe(
        int Point, int A, int B, int C, double Length, double Angle, double Offset, int Variable);

    private sealed class Drift(Vector3D[] positions, Vector3D[] velocities) : IObjective
    {
        public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
        {
            Vector3D slide = new(x[0], x[1], x[2]), spin = new(x[3], x[4], x[5]), bySlide = default, bySpin = default;
            double sum = 0;
            foreach ((Vector3D position, Vector3D own) in positions.Zip(velocities))
            {
                Vector3D velocity = own + slide + spin.Cross(position);
                sum += velocity.LengthSquared;
                bySlide += 2 * velocity;
                bySpin += 2 * position.Cross(velocity);
            }

            ((double[])[bySlide.X, bySlide.Y, bySlide.Z, bySpin.X, bySpin.Y, bySpin.Z]).CopyTo(gradient);
            return sum;
        }
    }
}
