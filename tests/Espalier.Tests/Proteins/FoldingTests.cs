using Espalier.Formats;
using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Ensembles;
using Espalier.Proteins.Folding;
using Espalier.Tests.Restraints;
using Espalier.Torsions;

namespace Espalier.Tests.Proteins;

public sealed class FoldingTests
{
    /// <summary>Two helices in chains of their own, side by side; the first ends in a cis proline.</summary>
    [Fact]
    public void RecoversTwoChainsWithADisulfideAndACisPeptide()
    {
        const string Sequence = "ALA CYS GLU ALA LEU LYS LYS ALA LEU GLY TYR cPRO ALA PL LP "
            + "ALA 21 CYS LYS ALA LEU GLU GLU ALA PHE ALA";
        string helices = string.Concat(
            from residue in Samples.Read(("a.aco", "2 CYS PHI 0 1"), ("a.seq", Sequence)).Molecule.Residues
            where residue.Id.Number % 20 is >= 2 and <= 9
            let name = $"{residue.Id.Number} {residue.Name}"
            select $"{name} PHI -68 -58\n{name} PSI -47 -37\n");
        IReadOnlyList<Atom> truth = Best(Samples.Read(
            ("a.upl", "2 CYS SG 22 CYS SG 2.1\n5 LEU CG 25 LEU CG 6\n9 LEU CG 29 PHE CG 6\n11 TYR CG 29 PHE CG 7"),
            ("a.aco", helices),
            ("a.seq", Sequence)));

        IReadOnlyList<Atom> model = Best(Samples.Read(("a.nef", Simulation.Nef(truth, 12, "A 2 CYS SG B 22 CYS SG"))));

        Assert.InRange(Simulation.AlphaRmsd(model, truth), 0, 1.5);
        Assert.Equal(["A", "B"], model.Select(atom => atom.Residue.Chain).Distinct());
        Assert.Equal(2.04, (model.Position(2, "SG") - model.Position(22, "SG")).Length, 0.05);
        Assert.Equal(90, Math.Abs(model.Torsion((2, "CB"), (2, "SG"), (22, "SG"), (22, "CB"))), 25.0);
        Assert.Equal(0, model.Torsion((11, "CA"), (11, "C"), (12, "N"), (12, "CA")), 10.0);
        Assert.DoesNotContain(model, atom => atom is { ResidueName: "CYS", Name: "HG" });
        Assert.Equal(2, model.Count(atom => atom.Name == "OXT"));
    }

    [Fact]
    public void ClosesACyclicPeptide()
    {
        IReadOnlyList<Atom> model =
            Best(Samples.Read(("a.nef", Samples.Nef.With("start", "cyclic").With("end", "cyclic"))));

        Assert.Equal(1.33, (model.Position(6, "C") - model.Position(1, "N")).Length, 0.05);
        Assert.InRange(Math.Abs(model.Torsion((6, "CA"), (6, "C"), (1, "N"), (1, "CA"))), 165, 180);
        Assert.DoesNotContain(model, atom => atom.Name is "OXT" or "H2");
    }

    [Fact]
    public void ARestraintCannotPushHeavyAtomsIntoEachOther()
    {
        IReadOnlyList<Atom> model = Best(Samples.Read(("a.upl", "1 GLY O 5 VAL O 1"), ("a.seq", Samples.Seq)));

        Assert.InRange((model.Position(1, "O") - model.Position(5, "O")).Length, 2.3, 2.6);
    }

    [Theory]
    [InlineData("GLY", "1 GLY H 1 GLY O 3")]
    [InlineData("PRO ALA", "1 PRO HA 2 ALA H 3")]
    [InlineData("ALA PL ALA", "1 ALA HA 3 ALA HA 3")]
    public void FoldsTheSmallestMolecules(string sequence, string limit)
    {
        RestraintSet set = Samples.Read(("a.upl", limit), ("a.seq", sequence));

        Ensemble ensemble = ProteinFolder.Fold(set, new FoldOptions { Models = 2, Attempts = 2 }).Ensemble!;

        // A restraint that could not be measured would not be violated either.
        Assert.Equal((2, 1), (ensemble.Models.Count, ensemble.CheckedRestraints));
        Assert.Empty(ensemble.Violations);
    }

    [Theory]
    [InlineData(0f, false)]
    [InlineData(1f, false)]
    [InlineData(1f, true)]
    public void TheTargetsGradientMatchesFiniteDifferences(float repulsion, bool hydrogens)
    {
        string rows = "1 . A 2 SER QB A 5 VAL HGx% 1 2.5\n3 . A 1 GLY HAx A 6 PHE H 1 3\n3 . A 1 GLY HAy A 4 LEU H 1 4";
        RestraintSet set = Samples.Read(("a.nef", Samples.Nef.With("1 . A 2 SER HA A 3 ILE H 1 3.5", rows)));
        var problem = new FoldProblem(set, CancellationToken.None);
        var random = new SeededRandom(2);
        var target = new Target(problem, CancellationToken.None)
        {
            Stage = new Stage(repulsion, hydrogens, 1),
            Trace = problem.TraceMds.Draw(random, CancellationToken.None),
        };
        target.AdmitDistances();
        double[] x = RandomTorsions(problem, random), gradient = new double[x.Length], unused = new double[x.Length];

        target.Evaluate(x, gradient);

        for (int k = 0; k < x.Length; k++)
        {
            Assert.Equal((At(k, 1e-3) - At(k, -1e-3)) / 2e-3, gradient[k], 0.02 + 0.003 * Math.Abs(gradient[k]));
        }

        double At(int k, double nudge) =>
            target.Evaluate([.. x.Select((value, i) => i == k ? value + nudge : value)], unused);
    }

    [Fact]
    public void TheSimdTermsMatchPlainSums()
    {
        RestraintSet set = RestraintFile.Read(FoldingExample.Nef);
        var problem = new FoldProblem(set, CancellationToken.None);
        var pose = new TorsionPose(problem.Skeleton.Tree);
        var cloud = new SiteCloud(set.Sites, problem.Skeleton.PointOf);
        var distances = new DistanceTerm(problem.Distances, cloud);
        double[] torsions = RandomTorsions(problem, new SeededRandom(3));
        Vector3D[] x = problem.Skeleton.Place(torsions);
        pose.Place(torsions);
        cloud.Load(pose.Positions);
        distances.Admit(_ => true);

        double overlaps = 0;
        for (int i = 0; i < x.Length; i++)
        {
            int[] bonded = [.. set.Molecule.Surroundings(i).Where(near => near.Bonds < 3).Select(near => near.Atom)];
            overlaps += Enumerable.Range(i, x.Length - i).Except(bonded)
                .Where(j => !pose.Tree.AreRigid(problem.Skeleton.PointOf[i], problem.Skeleton.PointOf[j]))
                .Sum(j => Math.Pow(Math.Max(0, problem.AllContacts.Contact(i, j) - (x[i] - x[j]).Length), 2));
        }

        double penalties = problem.Distances.Terms.Sum(term =>
        {
            double sum =
                term.Sites.Select(set.Sites.AtomNear).Chunk(2).Sum(p => Math.Pow((x[p[0]] - x[p[1]]).Length, -6));
            double d = Math.Pow(sum, -1.0 / 6);
            return Huber(d - term.Upper, 1) + (term.Upper > 3.4 ? 0.05 * Huber(d - 0.75 * term.Upper, 2) : 0);
        });
        var repulsion = new RepulsionTerm(problem.AllContacts, cloud, CancellationToken.None);
        Assert.Equal(overlaps, repulsion.Evaluate(1), 1e-4 * overlaps);
        Assert.Equal(penalties, distances.Evaluate(), 1e-4 * penalties);

        static double Huber(double v, double cap) => v <= 0 ? 0 : v <= cap ? v * v : cap * (2 * v - cap);
    }

    [Fact]
    public void CancellingKeepsTheFinishedAttempts()
    {
        using var stop = new CancellationTokenSource();
        RestraintSet set = Samples.Read(("a.nef", Samples.Nef));

        FoldResult result = ProteinFolder.Fold(set, new FoldOptions { Threads = 1 }, new StopAtHalf(stop), stop.Token);

        FoldResult firstHalf = ProteinFolder.Fold(set, new FoldOptions { Attempts = 10 });
        Assert.Equal((FoldStatus.Interrupted, 10), (result.Status, result.Attempts));
        Assert.Equal(firstHalf.Ensemble!.Superposed.Models, result.Ensemble!.Superposed.Models);
    }

    [Fact]
    public void WithNoTimeNothingIsSetUpOrFolded()
    {
        RestraintSet set = Samples.Read(("a.nef", Samples.Nef));

        FoldResult result = ProteinFolder.Fold(set, new FoldOptions { TimeLimit = TimeSpan.Zero });

        Assert.Equal((FoldStatus.TimedOut, 0, null), (result.Status, result.Attempts, result.Ensemble));
        Assert.Throws<OperationCanceledException>(() => new FoldProblem(set, new CancellationToken(canceled: true)));
    }

    [Fact]
    public void ClashesAreThoseThatBruteForceFinds()
    {
        Molecule molecule = RestraintFile.Read(FoldingExample.Nef).Molecule;
        var skeleton = new Skeleton(molecule);
        var random = new SeededRandom(4);
        Vector3D[] x = skeleton.Place([.. skeleton.Rotors.Select(_ => random.NextUniform(-2, 2))]);
        x[molecule.Find(3, "CA")] = new Vector3D(double.NaN, double.NaN, double.NaN);

        int expected = Planted.Pairs(x.Length).Count(pair =>
            !molecule.Atoms[pair.U].IsHydrogen && !molecule.Atoms[pair.V].IsHydrogen
            && (x[pair.U] - x[pair.V]).Length < molecule.RadiusOf(pair.U) + molecule.RadiusOf(pair.V) - 0.4
            && molecule.Surroundings(pair.U).TrueForAll(near => near.Atom != pair.V));

        Assert.InRange(expected, 10, int.MaxValue);
        Assert.Equal(expected, Clashes.Count(molecule, x));
    }

    [Fact]
    public void ALooseTailIsLeftOutOfTheOrderedCore()
    {
        Vector3D[][] traces = [.. Enumerable.Range(0, 5).Select(model => Enumerable.Range(0, 30).Select(i =>
            new Vector3D(4 * Math.Cos(i + model), 4 * Math.Sin(i + model), i + (i < 24 ? 7 : 12) * model)).ToArray())];

        var core = new OrderedCore(traces);

        Assert.Equal(Enumerable.Range(0, 24), core.Residues);
        Assert.Equal(5 * Math.Sqrt(2), core.Spreads[29], 1e-9);
    }

    private static double[] RandomTorsions(FoldProblem problem, SeededRandom random) =>
        [.. problem.Skeleton.Rotors.Select(_ => random.NextUniform(-2, 2))];

    private static IReadOnlyList<Atom> Best(RestraintSet set) =>
        ProteinFolder.Fold(set, new FoldOptions { Models = 1, Attempts = 3 }).Ensemble!.Superposed.Models[0];

    private sealed class StopAtHalf(CancellationTokenSource stop) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value)
        {
            if (value.Fraction >= 0.5)
            {
                stop.Cancel();
            }
        }
    }
}
