using Espalier.Formats;
using Espalier.Formats.Restraints;
using Espalier.Formats.Restraints.Resolution;
using Espalier.Formats.Text;
using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Tests.Restraints;

namespace Espalier.Tests.Proteins;

/// <summary>Ions, caps, D-amino acids, and whatever a dictionary or a structure defines.</summary>
public sealed class ComponentTests : IDisposable
{
    private const string Anything = "1 ALA HA 1 ALA O 9";

    /// <summary>A nitrile is in line, and so cannot be placed by torsions from its own axis.</summary>
    private const string Nitrile = """
        data_comp_LIG
        loop_
        _chem_comp_atom.comp_id
        _chem_comp_atom.atom_id
        _chem_comp_atom.type_symbol
        _chem_comp_atom.x
        _chem_comp_atom.y
        _chem_comp_atom.z
        LIG N1 N 0 0 2.62
        LIG C1 C 0 0 1.46
        LIG C2 C 0 0 0
        LIG CL1 Cl 1.67 0 -0.59
        LIG F1 F -0.64 1.11 -0.45
        LIG H1 H -0.51 -0.89 -0.36
        loop_
        _chem_comp_bond.comp_id
        _chem_comp_bond.atom_id_1
        _chem_comp_bond.atom_id_2
        LIG N1 C1
        LIG C1 C2
        LIG C2 CL1
        LIG C2 F1
        LIG C2 H1

        """;

    private readonly Sandbox box = new();

    /// <summary>Our own amino acids, free and under another name, are a dictionary whose answer is known.</summary>
    [Theory]
    [InlineData("PHE")]
    [InlineData("TRP")]
    [InlineData("ARG")]
    [InlineData("ILE")]
    [InlineData("ASN")]
    [InlineData("PRO")]
    public void AComponentInAChainIsBuiltAsTheAminoAcidThatItIs(string name)
    {
        RestraintSet set = Read("ALA XYZ ALA", Anything, DictionaryOf(name));
        Molecule known = Read($"ALA {name} ALA", Anything).Molecule;
        Vector3D[] truth = new Skeleton(known).AtRest;

        IReadOnlyList<Atom> model = Best(set);

        Assert.Equal(known.Atoms.Count, model.Count);
        Assert.Equal(
            new Skeleton(known).Rotors.Count + (name == "PRO" ? 4 : 0), new Skeleton(set.Molecule).Rotors.Count);
        Assert.All(known.AtomsOf(1), atom =>
        {
            int[] around = [.. known.NeighboursOf(atom), atom];
            Assert.All(Planted.Pairs(around.Length), pair => Assert.Equal(
                (truth[around[pair.U]] - truth[around[pair.V]]).Length,
                (Built(around[pair.U]) - Built(around[pair.V])).Length,
                0.1));
            if (around is [int a, int b, int c, _, _])
            {
                double expected = Vector3D.Torsion(truth[a], truth[b], truth[atom], truth[c]);
                Assert.Equal(expected, Vector3D.Torsion(Built(a), Built(b), Built(atom), Built(c)), 0.15);
            }
        });
        Assert.InRange(Math.Abs(model.Torsion((1, "CA"), (1, "C"), (2, "N"), (2, "CA"))), 170, 180);

        Vector3D Built(int atom) =>
            known.Atoms[atom] is { Residue: 1, Name: "H" } ? model.Position(2, "H1")
            : model.Position(known.Atoms[atom].Residue + 1, known.Atoms[atom].Name);
    }

    [Fact]
    public void AStructureGivesAResiduesGeometryAndNothingOfItsConformation()
    {
        Vector3D[] gauche = RestingShapeFrom("-70 -60"), trans = RestingShapeFrom("170 180");

        Assert.All(gauche.Zip(trans), atom => Assert.InRange((atom.First - atom.Second).Length, 0, 0.05));

        Vector3D[] RestingShapeFrom(string arc)
        {
            RestraintSet known = Samples.Read(("a.aco", $"2 PHE CHI1 {arc}"), ("a.seq", "ALA PHE"));
            Atom[] atoms = [.. Best(known).Select(a => a.ResidueName == "PHE" ? a with { ResidueName = "XYZ" } : a)];
            StructureFile.Write(box.PathOf("in.cif"), new MolecularStructure([atoms]));
            Molecule molecule = RestraintFile.Read([box.Write("a.upl", Anything)], box.PathOf("in.cif")).Molecule;
            Assert.Equal(atoms.Length, molecule.Atoms.Count);
            return new Skeleton(molecule).AtRest;
        }
    }

    [Fact]
    public void ALigandKeepsItsShapeAndGoesWhereItsRestraintsSay()
    {
        IReadOnlyList<Atom> model = Best(Read("ALA ALA LIG 9", "9 LIG H1 2 ALA HA 3", Nitrile));

        Assert.InRange((model.Position(9, "H1") - model.Position(2, "HA")).Length, 1.9, 3.05);
        Assert.Equal(2.62, (model.Position(9, "N1") - model.Position(9, "C2")).Length, 1e-3);
        Assert.Equal(120, model.Torsion((9, "CL1"), (9, "C2"), (9, "C1"), (9, "F1")), 1.0);
        Assert.Equal("CL", model.Single(atom => atom.Name == "CL1").Element);
    }

    [Fact]
    public void ALigandThatNothingHoldsIsNamed() =>
        Assert.Contains("holds A:9 LIG", Read("ALA ALA LIG 9", Anything, Nitrile).Warnings[^1]);

    [Fact]
    public void AResidueThatCannotJoinItsChainIsNamed()
    {
        string nef = Samples.Nef.With("PHE end . .", "PHE middle . .\nA 7 ZN end . .");

        Assert.Contains("only a link can join A:7 ZN to A:6 PHE", Samples.Read(("a.nef", nef)).Warnings[0]);
    }

    [Fact]
    public void AStructureWithAtomsOnOneSpotGivesNoGeometry()
    {
        Atom[] ligand = [.. ((string[])["C1", "C2"]).Select(name => new Atom(new("B", 1), "LIG", name, 90, 0, 0))];
        StructureFile.Write(box.PathOf("in.cif"), new MolecularStructure([[.. FoldingExample.Truth, .. ligand]]));

        Run run = Sandbox.Espalier("fold", FoldingExample.Nef, "--sequence", box.PathOf("in.cif"));

        Assert.Equal(2, run.Code);
        Assert.Contains("LIG B:1 has atoms on one spot", run.Error);
    }

    [Fact]
    public void ZincTakesTheLigandsThatItsRestraintsNameIntoATetrahedron()
    {
        (int Residue, string Name)[] ligands = [(1, "SG"), (4, "SG"), (9, "NE2"), (13, "ND1")];
        const string Limits =
            "20 ZN ZN 1 CYS SG 2.5\n20 ZN ZN 4 CYS SG 2.5\n9 HIS NE2 20 ZN ZN 2.3\n13 HIS ND1 20 ZN ZN 2.3";

        IReadOnlyList<Atom> model = Best(Read("CYS GLY GLY CYS GLY GLY GLY GLY HIS GLY GLY GLY HIS ZN 20", Limits));

        Vector3D[] bonds = [.. ligands.Select(at => model.Position(at.Residue, at.Name) - model.Position(20, "ZN"))];
        Assert.All(bonds.Index(), bond => Assert.Equal(bond.Index < 2 ? 2.33 : 2.04, bond.Item.Length, 0.08));
        Assert.All(Planted.Pairs(4), pair => Assert.InRange(
            double.RadiansToDegrees(Math.Acos(bonds[pair.U].Normalized().Dot(bonds[pair.V].Normalized()))), 100, 121));
        Assert.Equal(
            ["9 HD1", "13 HE2"],
            model.Where(atom => atom.Name is "HG" or "HD1" or "HE2")
                .Select(atom => $"{atom.Residue.Number} {atom.Name}"));
    }

    [Fact]
    public void CapsAndMirroredResiduesNeedNoDictionary()
    {
        Ensemble ensemble = ProteinFolder.Fold(
            Read("ACE 0 ALA DAL DPR NH2", Anything), new FoldOptions { Models = 1, Attempts = 2 }).Ensemble!;

        IReadOnlyList<Atom> model = ensemble.Superposed.Models[0];
        Assert.Equal([6, 10, 10, 14, 3], model.CountBy(atom => atom.Residue).Select(residue => residue.Value));
        Assert.Equal(-Hand(1), Hand(2), 1e-3);
        Assert.Equal(65, ensemble.Residues[3].Phi[0]!.Value, 1e-3);
        Assert.Equal(100, ensemble.Ramachandran!.Favoured);
        Assert.InRange(Math.Abs(model.Torsion((0, "CH3"), (0, "C"), (1, "N"), (1, "CA"))), 175, 180);
        Assert.Equal(1.33, (model.Position(3, "C") - model.Position(4, "N")).Length, 0.01);

        double Hand(int residue) => model.Torsion((residue, "N"), (residue, "C"), (residue, "CA"), (residue, "CB"));
    }

    [Fact]
    public void ALactamJoinsTwoSideChainsByAFlatAmide()
    {
        IReadOnlyList<Atom> model = Best(Read("ALA LYS ALA ALA ALA ASP\nlink NZ 2 CG 6", Anything));

        Assert.Equal(1.33, (model.Position(2, "NZ") - model.Position(6, "CG")).Length, 0.03);
        Assert.InRange(Math.Abs(model.Torsion((2, "CE"), (2, "NZ"), (6, "CG"), (6, "CB"))), 170, 180);
        Assert.Equal(
            ["HZ1", "OD1"], model.Select(atom => atom.Name).Where(name => name is [_, 'Z', _] or ['O', 'D', _]));
    }

    [Theory]
    [InlineData("LIG C2 H1", "LIG C2 H9", "lig.cif:23: this bond names H9")]
    [InlineData("LIG C2 H1", "", "the atom H1 of LIG has no bond")]
    [InlineData("LIG F1 F", "LIG H1 F", "H1 is listed twice")]
    [InlineData("0 0 1.46", "0 0 0", "no coordinates that fit its bonds")]
    [InlineData("0 0 1.46", "? ? ?", "no coordinates that fit its bonds")]
    [InlineData("_chem_comp_atom", "_other", "there is no component here")]
    public void AFaultyComponentIsRefused(string old, string changed, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => Read("ALA LIG", Anything, Nitrile.With(old, changed))).Message);

    [Fact]
    public void ADamagedComponentIsReadOrRefused() => Mutations.AreReadOrRefused(
        "xyz.cif",
        DictionaryOf("PRO"),
        source => Read("ALA XYZ ALA", Anything, source),
        set => Assert.All(new Skeleton(set.Molecule).AtRest, point => Assert.True(double.IsFinite(point.Length))));

    /// <summary>A part of format 1 has the torsions of the amino acids alone.</summary>
    [Fact]
    public void ShardsOfFormat1AreMergedWithoutTheLigandsThatTheyLack()
    {
        string table = box.Write("a.upl", Anything), sequence = box.Write("a.seq", "ALA SER");
        string[] parts = [box.PathOf("0.csv"), box.PathOf("1.csv")];
        string[] job = ["fold", table, "--sequence", sequence, "--attempts", "2"];
        string whole = Sandbox.Espalier(job).Output;
        string[] results = [.. parts.Select((part, i) => Shard(i, part))];
        box.Write("a.seq", "ALA SER ZN");
        Assert.Contains(" ZN ", Sandbox.Espalier(job).Output);
        foreach ((int i, string part) in parts.Index())
        {
            string withZinc = Shard(i, part);
            File.WriteAllText(part, results[i]);
            string record = File.ReadAllText(part + ".shard").With("\"format\": 2", "\"format\": 1");
            File.WriteAllText(part + ".shard", record.With(ChecksumOf(withZinc), ChecksumOf(results[i])));
            if (i == 0)
            {
                Shard(1, parts[1]);
                Assert.Contains("another version", Sandbox.Espalier("merge", parts[0], parts[1]).Error);
            }
        }

        Run merged = Sandbox.Espalier("merge", parts[0], parts[1], "-o", box.PathOf("m.pdb"));

        Assert.Equal(0, merged.Code);
        Assert.Equal(whole, File.ReadAllText(box.PathOf("m.pdb")));

        string Shard(int index, string part)
        {
            Assert.Equal(0, Sandbox.Espalier([.. job, "--shard", $"{index}/2", "-o", part]).Code);
            return File.ReadAllText(part);
        }

        string ChecksumOf(string text) => Espalier.Cli.Cluster.ShardJob.ChecksumOf(box.Write("sum", text));
    }

    public void Dispose() => box.Dispose();

    /// <summary>An amino acid as the PDB's dictionary would give it, in a random conformation.</summary>
    private static string DictionaryOf(string name)
    {
        var molecule = new Molecule(
            [new Residue(new ResidueId("A", 1), name) { StartsChain = true, HasAmine = true, HasCarboxyl = true }], []);
        var skeleton = new Skeleton(molecule);
        var random = new SeededRandom(1);
        Vector3D[] x = skeleton.Place([.. skeleton.Rotors.Select(_ => random.NextUniform(-3, 3))]);
        IEnumerable<string> atoms = molecule.Atoms.Select((atom, i) =>
            $"XYZ {atom.Name} {atom.Symbol} {(atom.Name == "OXT" ? "Y" : "N")} {x[i].X:F3} {x[i].Y:F3} {x[i].Z:F3}");
        IEnumerable<string> bonds =
            from atom in molecule.AtomsOf(0)
            from other in molecule.NeighboursOf(atom)
            where atom < other
            select $"XYZ {molecule.Atoms[atom].Name} {molecule.Atoms[other].Name}";
        string coordinates = string.Join(' ', "xyz".Select(axis => $"pdbx_model_Cartn_{axis}_ideal"));
        return $"data_XYZ\n{Loop("atom", $"atom_id type_symbol pdbx_leaving_atom_flag {coordinates}", atoms)}"
            + Loop("bond", "atom_id_1 atom_id_2", bonds);

        static string Loop(string table, string columns, IEnumerable<string> rows) => string.Join(
            '\n', ["loop_", .. $"comp_id {columns}".Split(' ').Select(c => $"_chem_comp_{table}.{c}"), .. rows, ""]);
    }

    private static RestraintSet Read(string sequence, string limits, string? dictionary = null) =>
        Read(sequence, limits, dictionary is null ? null : TextSource.FromText("lig.cif", dictionary));

    private static RestraintSet Read(string sequence, string limits, TextSource? dictionary)
    {
        var deposition =
            new Deposition([TextSource.FromText("a.upl", limits)], TextSource.FromText("a.seq", sequence), []);
        if (dictionary is not null)
        {
            deposition.Define(dictionary);
        }

        return deposition.Resolve(new ResolveOptions());
    }

    private static IReadOnlyList<Atom> Best(RestraintSet set) =>
        ProteinFolder.Fold(set, new FoldOptions { Models = 1, Attempts = 4 }).Ensemble!.Superposed.Models[0];
}
