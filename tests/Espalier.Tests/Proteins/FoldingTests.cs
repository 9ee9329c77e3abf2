using Espalier.Formats;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Ensembles;
using Espalier.Proteins.Folding;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Tests.Restraints;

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

        Assert.InRange((model.Position(1, "O") - model.Position(5, "O")).Length, 2.25, 2.6);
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

    [Fact]
    public void AStrainedStretchIsFoundAndPutBackInItsArcs()
    {
        string helix = string.Concat(
            Enumerable.Range(2, 18).Select(i => $"{i} ALA PHI -80 -40\n{i} ALA PSI -60 -20\n"));
        RestraintSet set = Samples.Read(("a.aco", helix), ("a.fa", ">p\n" + new string('A', 20)));
        var problem = new FoldProblem(set, new FoldOptions(), CancellationToken.None);
        double[] torsions = new FoldingProtocol(problem, [0], CancellationToken.None).Run().Last()![0].Torsions;
        int[] phi = [.. "C N CA C".Split(' ').Select((name, i) => set.Molecule.Find(i == 0 ? 9 : 10, name))];
        Assert.Empty(problem.Twists.Find(torsions));
        torsions[problem.Skeleton.VariableOf(phi[1], phi[2])] += 1;

        int[] twists = problem.Twists.Find(torsions);

        Vector3D[] x = problem.Skeleton.Place(problem.Twists.Undo(torsions, Assert.Single(twists)));
        Assert.Equal(-60, double.RadiansToDegrees(Vector3D.Torsion(x[phi[0]], x[phi[1]], x[phi[2]], x[phi[3]])), 1e-6);
    }

    [Fact]
    public void AnAttemptDoesNotDependOnItsBatch()
    {
        RestraintSet set = Samples.Read(("a.nef", File.ReadAllText(FoldingExample.Nef)), ("rdc", Couplings()));
        var problem = new FoldProblem(set, new FoldOptions(), CancellationToken.None);

        FoldedAttempt alone = Attempts(first: 2, count: 1)[0], together = Attempts(first: 0, count: 8)[2];

        Assert.Equal((2, alone.Target), (together.Attempt, together.Target));
        Assert.Equal(alone.Torsions, together.Torsions);
        Assert.Equal(alone.Free, together.Free);

        FoldedAttempt[] Attempts(int first, int count) =>
            new FoldingProtocol(problem, [.. Enumerable.Range(first, count)], CancellationToken.None).Run().Last()!;
    }

    [Fact]
    public void CouplingsAreMetAndThoseLeftOutAreMetLessWell()
    {
        RestraintSet set = Samples.Read(("a.nef", File.ReadAllText(FoldingExample.Nef)), ("rdc", Couplings()));
        var options = new FoldOptions { Models = 8, Attempts = 8 };

        Ensemble with = ProteinFolder.Fold(set, options).Ensemble!;

        MolecularStructure without =
            ProteinFolder.Fold(RestraintFile.Read(FoldingExample.Nef), options).Ensemble!.Superposed;
        double q = with.QFactors.Values.Single().Average()!.Value;
        Assert.Equal(set.Lists[^1].Count, set.Lists[^1].Used);
        Assert.InRange(q, 0, 0.75 * Ensemble.Check(set, without).QFactors.Values.Single().Average()!.Value);
        Assert.InRange(with.FreeQFactors.Values.Single()!.Value, q, 1);
    }

    [Fact]
    public void TheMapBringsLooseResiduesIntoFavouredRegions()
    {
        RestraintSet set = Samples.Read(("a.upl", "1 GLY H 1 GLY O 9"), ("a.fa", ">p\nGSAVKPLEDIFTNQ"));

        Assert.Equal(100, Favoured(usesMap: true));
        Assert.InRange(Favoured(usesMap: false), 0, 80);

        double Favoured(bool usesMap) => ProteinFolder
            .Fold(set, new FoldOptions { Models = 4, Attempts = 8, UsesRamachandran = usesMap })
            .Ensemble!.Ramachandran!.Favoured;
    }

    /// <summary>Each chain is restrained only to the next, and one of them also within itself.</summary>
    [Theory]
    [InlineData("C2", 2, "BA")]
    [InlineData("C3", 3, "BCA")]
    [InlineData("D2", 4, "BADC CDAB")]
    public void ASymmetricOligomerIsItsOwnImage(string group, int chains, string images)
    {
        string names = "ABCD"[..chains];
        string limits = string.Concat(names.Zip(names[1..], (a, b) => $"{a}2 LEU CG {b}4 PHE CG 5\n"));
        RestraintSet set = Samples.Read(
            ("a.upl", limits + "A1 ALA CB A5 ALA CB 6"), ("a.fa", string.Concat(names.Select(_ => ">p\nALKFA\n"))));
        var options = new FoldOptions { Models = 1, Attempts = 8, Symmetry = group };

        Ensemble ensemble = ProteinFolder.Fold(set, options).Ensemble!;

        Assert.Empty(ensemble.Violations);
        Assert.All(images.Split(' '), image => Assert.InRange(Superposition.Rmsd(3, Of(names), Of(image)), 0, 0.1));

        double[] Of(string order) =>
        [
            .. from chain in order
               from atom in ensemble.Superposed.Models[0]
               where atom.Residue.Chain == $"{chain}"
               from coordinate in (double[])[atom.X, atom.Y, atom.Z]
               select coordinate,
        ];
    }

    [Fact]
    public void ASymmetryNeedsItsCopies()
    {
        Molecule molecule =
            Samples.Read(("a.upl", "A1 ALA CB B1 ALA CB 6"), ("a.fa", ">p\nAG\n>q\nAG\n>r\nAA")).Molecule;

        Assert.EndsWith("are: A, B; C", PointGroup.Parse("c2")!.ObjectionTo(molecule));
        Assert.All(["C1", "D", "X2", "C-2", "C2 "], text => Assert.Null(PointGroup.Parse(text)));
    }

    [Fact]
    public void CancellingKeepsTheFinishedAttempts()
    {
        using var stop = new CancellationTokenSource();
        RestraintSet set = Samples.Read(("a.nef", Samples.Nef));

        FoldResult result =
            ProteinFolder.Fold(set, new FoldOptions { Threads = 1, Attempts = 16 }, new StopAtHalf(stop), stop.Token);

        FoldResult firstHalf = ProteinFolder.Fold(set, new FoldOptions { Models = 8, Attempts = 8 });
        Assert.Equal((FoldStatus.Interrupted, 8), (result.Status, result.Attempts));
        Assert.Equal(firstHalf.Ensemble!.Superposed.Models, result.Ensemble!.Superposed.Models);
    }

    [Fact]
    public void WithNoTimeNothingIsSetUpOrFolded()
    {
        RestraintSet set = Samples.Read(("a.nef", Samples.Nef));

        FoldResult result = ProteinFolder.Fold(set, new FoldOptions { TimeLimit = TimeSpan.Zero });

        Assert.Equal((FoldStatus.TimedOut, 0, null), (result.Status, result.Attempts, result.Ensemble));
        Assert.Throws<OperationCanceledException>(() => new FoldProblem(set, new(), new CancellationToken(true)));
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

    /// <summary>Two floppy tails, each longer than the core, lead a superposition on all residues astray.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void ASmallCoreIsFoundBetweenLongTails(int seed)
    {
        var random = new SeededRandom(seed);
        Vector3D[] helix = [.. Enumerable.Range(0, 20).Select(i => new Vector3D(4 * Math.Cos(i), 4 * Math.Sin(i), i))];
        Vector3D[][] traces = [.. Enumerable.Range(0, 10).Select(Vector3D[] (_) =>
            [.. Tail(helix[0]).Reverse(), .. helix, .. Tail(helix[^1])])];

        Assert.Equal(Enumerable.Range(40, 20), new OrderedCore(traces).Residues);

        IEnumerable<Vector3D> Tail(Vector3D end) => Enumerable.Range(0, 40).Select(_ =>
            end += 3 * new Vector3D(random.NextGaussian(), random.NextGaussian(), random.NextGaussian()));
    }

    /// <summary>The N–H couplings of the example, in an axial alignment.</summary>
    private static string Couplings() => "VARS RESID_I ATOMNAME_I RESID_J ATOMNAME_J D\n" + string.Concat(
        from proton in FoldingExample.Truth
        where proton.Name == "H"
        let number = proton.Residue.Number
        let bond = (proton.Position() - FoldingExample.Truth.Position(number, "N")).Normalized()
        select $"{number} N {number} H {10 * (3 * bond.Z * bond.Z - 1):F2}\n");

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
