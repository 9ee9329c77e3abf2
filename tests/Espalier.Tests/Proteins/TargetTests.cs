using Espalier.Formats;
using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Proteins.Folding.Terms;
using Espalier.Tests.Restraints;
using Wide = System.Runtime.Intrinsics.Vector256<float>;

namespace Espalier.Tests.Proteins;

/// <summary>The kernels that work on eight conformations at once, against plain sums in double precision.</summary>
public sealed class TargetTests
{
    private static readonly int[] All = [.. Enumerable.Range(0, Lanes.Count)];

    public static TheoryData<string> Stages => ["ghost", "annealing", "final", "trace"];

    [Theory]
    [MemberData(nameof(Stages))]
    public void TheGradientMatchesFiniteDifferences(string stage)
    {
        const string Limits =
            "A2 SER QB B5 VAL QG1 2.5\nA1 GLY HA2 A6 PHE H 3\nA1 GLY HA3 B4 LEU H 0\nA2 SER H A4 LEU H 4";
        string couplings = "VARS SEGNAME_I RESID_I ATOMNAME_I SEGNAME_J RESID_J ATOMNAME_J D\n" + string.Concat(
            from i in Enumerable.Range(2, 5) select $"A {i} N A {i} H {i * i - 12}\nB {i} CA B {i} HA {9 - 3 * i}\n");
        RestraintSet set = Samples.Read(
            ("a.upl", Limits),
            ("a.aco", "A3 ILE PHI -70 -50\nA3 ILE PHI 50 70 1 OR\nB3 ILE PSI 170 200"),
            ("rdc", couplings),
            ("a.fa", ">p\nGSILVF\n>q\nGSILVF"));
        var problem = new FoldProblem(set, new FoldOptions { Symmetry = "C2" }, CancellationToken.None);
        var target = new Target(problem, All, CancellationToken.None)
        {
            Stage = stage switch
            {
                "annealing" => new AnnealingSchedule(12, 0).StageAt(500),
                "final" => Stage.Final with { Symmetry = 1, Core = 5 },
                _ => Stage.Ghost,
            },
            Trace = stage == "trace" ? TraceOf(problem) : null,
        };
        Wide[] x = RandomTorsions(problem), gradient = new Wide[x.Length];
        Array.ForEach(All, _ => At(0, 0));

        Wide value = target.Evaluate(x, gradient, findsNeighbours: true);

        // A nudge may cross one of the target's kinks, in a lane or two.
        const float Nudge = 2e-3f;
        int agreeing = Enumerable.Range(0, x.Length).Sum(k =>
        {
            Wide slope = (At(k, Nudge) - At(k, -Nudge)) / (2 * Nudge);
            return All.Count(lane => Math.Abs(slope[lane] - gradient[k][lane])
                < 0.02 + 3e-4 * value[lane] + 0.01 * Math.Abs(gradient[k][lane]));
        });
        Assert.InRange(agreeing, 0.98 * Lanes.Count * x.Length, double.MaxValue);

        Wide At(int k, float nudge) => target.Evaluate(
            [.. x.Select((angle, i) => i == k ? angle + Lanes.All(nudge) : angle)], new Wide[x.Length], true);
    }

    [Fact]
    public void TheTermsMatchPlainSums()
    {
        RestraintSet set = RestraintFile.Read(FoldingExample.Nef);
        var problem = new FoldProblem(set, new FoldOptions(), CancellationToken.None);
        var pose = new BatchPose(problem.Skeleton, set.Sites.AtomCount + problem.Distances.Sites.Length);
        var neighbours = new NeighbourList(problem.AllContacts, pose, CancellationToken.None);
        Wide[] torsions = RandomTorsions(problem);
        pose.Place(torsions);
        neighbours.Update(margin: 0.5f);

        Wide overlaps = RepulsionTerm.Evaluate(pose, neighbours.Pairs, weight: 1, core: 0);
        Wide distances = new DistanceTerm(problem.Distances, pose, new Wide[set.Sites.ChoiceCount]).Evaluate();
        Wide dihedrals = problem.Dihedrals.Evaluate(pose, stiffness: 1);

        Assert.All([0, 3, 7], lane =>
        {
            Vector3D[] x = problem.Skeleton.Place(Array.ConvertAll(torsions, all => (double)all[lane]));
            Assert.Equal(Overlaps(problem, x), overlaps[lane], 1e-3 * overlaps[lane]);
            Assert.Equal(Penalties(set, x), distances[lane], 1e-3 * distances[lane]);
            Assert.Equal(Excesses(set, x), dihedrals[lane], 1e-3 * dihedrals[lane]);
        });
    }

    [Fact]
    public void TheCoarseTableHasFewerPairsAndPullsALittleHarder()
    {
        RestraintSet set = RestraintFile.Read(FoldingExample.Nef);
        var problem = new FoldProblem(set, new FoldOptions(), CancellationToken.None);
        var target = new Target(problem, All, CancellationToken.None) { Stage = new Stage { Distance = 1 } };
        Wide[] x = RandomTorsions(problem);

        float coarse = target.Evaluate(x, new Wide[x.Length], findsNeighbours: true)[0];

        target.Stage = target.Stage with { IsExact = true };
        Assert.InRange(coarse / target.Evaluate(x, new Wide[x.Length], findsNeighbours: true)[0], 1, 1.2);
        Assert.InRange(problem.CoarseDistances.Pairs.Length, 1, 0.7 * problem.Distances.Pairs.Length);
    }

    /// <summary>Twice a motion's kinetic energy is its rates times its momenta, and the whole does not drift.</summary>
    [Fact]
    public void TheMassMatrixGivesTheMotionOfFreeBodies()
    {
        var problem = new FoldProblem(Samples.Read(("a.nef", Samples.Nef)), new FoldOptions(), CancellationToken.None);
        var pose = new BatchPose(problem.Skeleton, problem.Sites.AtomCount);
        var mass = new BatchMass(problem.Skeleton, pose);
        Wide[] momenta = RandomTorsions(problem), rates = [.. momenta];
        var velocities = new WideVector[pose.Frames.Length];
        pose.Place(momenta);
        mass.Update(damping: 5);

        (WideVector spin, Wide energy) = mass.Constrain(rates, velocities, Wide.One);

        WideVector drift = velocities.Zip(problem.Skeleton.MassesOfBodies(), (v, m) => Lanes.All(m) * v)
            .Aggregate((a, b) => a + b);
        Wide work = Lanes.Dot(rates, momenta), kinetic = energy + spin.LengthSquared + 5 * Lanes.Dot(rates, rates);
        Assert.All(All, lane => Assert.Equal(work[lane], kinetic[lane], 1e-3 * work[lane]));
        Assert.All(All, lane => Assert.InRange(drift.LengthSquared[lane], 0, 1e-4));
    }

    [Theory]
    [InlineData("General", -63, -43, true, false)]
    [InlineData("General", -120, 135, true, false)]
    [InlineData("General", -180, 165, false, false)]
    [InlineData("General", 120, -60, false, true)]
    [InlineData("Glycine", 63, 43, true, false)]
    [InlineData("IsoleucineOrValine", 60, -120, false, true)]
    [InlineData("TransProline", -120, 135, false, true)]
    [InlineData("CisProline", -75, 160, true, false)]
    public void TheMapsHaveTheTextbookRegions(string kind, double phi, double psi, bool isFavoured, bool isOutlier)
    {
        var map = RamachandranMap.Of(Enum.Parse<ResidueClass>(kind));
        (phi, psi) = (double.DegreesToRadians(phi), double.DegreesToRadians(psi));

        Assert.Equal((isFavoured, isOutlier), (map.IsFavoured(phi, psi), map.IsOutlier(phi, psi)));
        Assert.Equal(map.At(-MathF.PI, (float)psi).Value, map.At(MathF.PI, (float)psi).Value, 1e-3);
    }

    private static Wide[] RandomTorsions(FoldProblem problem)
    {
        var random = new SeededRandom(3);
        return [.. problem.Skeleton.Rotors.Select(_ => Lanes.Each(All, _ => random.NextUniform(-2, 2)))];
    }

    private static TraceTerm TraceOf(FoldProblem problem)
    {
        double[] trace = problem.TraceMds.Draw(new SeededRandom(2), CancellationToken.None);
        return new TraceTerm(problem.TraceMds.Atoms, [.. trace.Select(x => Lanes.All((float)x)).Chunk(3)
            .Select(point => new WideVector(point[0], point[1], point[2]))]);
    }

    private static double Overlaps(FoldProblem problem, Vector3D[] x) => Enumerable.Range(0, x.Length).Sum(i =>
    {
        Dictionary<int, int> bonds = problem.Molecule.Surroundings(i).ToDictionary();
        return (from j in Enumerable.Range(i, x.Length - i)
                where bonds.GetValueOrDefault(j, 4) > 2 && !problem.Skeleton.AreRigid(i, j)
                let contact = bonds.ContainsKey(j)
                    ? 0.85 * (problem.Molecule.RadiusOf(i) + problem.Molecule.RadiusOf(j))
                    : problem.AllContacts.Contact(i, j)
                select Math.Pow(Math.Max(0, contact - (x[i] - x[j]).Length), 2)).Sum();
    });

    private static double Penalties(RestraintSet set, Vector3D[] x) =>
        set.Restraints.Where(one => one.Kind == RestraintKind.Distance).SelectMany(one => one.Terms).Sum(term =>
        {
            double sum =
                term.Sites.Select(set.Sites.AtomNear).Chunk(2).Sum(p => Math.Pow((x[p[0]] - x[p[1]]).Length, -6));
            double d = Math.Pow(sum, -1.0 / 6);
            return Huber(d - term.Upper, 1) + (term.Upper > 3.4 ? 0.05 * Huber(d - 0.75 * term.Upper, 2) : 0);
        });

    private static double Excesses(RestraintSet set, Vector3D[] x) =>
        set.Restraints.Where(one => one.Kind == RestraintKind.Dihedral).SelectMany(one => one.Terms).Sum(term =>
        {
            double angle = Vector3D.Torsion(x[term.Sites[0]], x[term.Sites[1]], x[term.Sites[2]], x[term.Sites[3]]);
            double off = Math.Abs(Math.IEEERemainder(angle - (term.Lower + term.Upper) / 2, Math.Tau));
            return Huber(off - (term.Upper - term.Lower) / 2, cap: 9);
        });

    private static double Huber(double v, double cap) => v <= 0 ? 0 : v <= cap ? v * v : cap * (2 * v - cap);
}
