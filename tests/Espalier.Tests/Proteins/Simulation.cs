using System.Text;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Proteins;

namespace Espalier.Tests.Proteins;

/// <summary>
/// The restraints that an experiment would give for a known structure, and measures to compare with it.
/// </summary>
internal static class Simulation
{
    public static Vector3D Position(this Atom atom) => new(atom.X, atom.Y, atom.Z);

    public static Vector3D Position(this IReadOnlyList<Atom> model, int residue, string name) =>
        model.Single(atom => atom.Residue.Number == residue && atom.Name == name).Position();

    /// <summary>The torsion of four atoms, in degrees.</summary>
    public static double Torsion(this IReadOnlyList<Atom> model, params (int Residue, string Name)[] atoms)
    {
        Vector3D[] x = [.. atoms.Select(atom => model.Position(atom.Residue, atom.Name))];
        return double.RadiansToDegrees(Vector3D.Torsion(x[0], x[1], x[2], x[3]));
    }

    public static double AlphaRmsd(IReadOnlyList<Atom> model, IReadOnlyList<Atom> truth)
    {
        return Superposition.Rmsd(3, Alphas(model), Alphas(truth));

        static double[] Alphas(IReadOnlyList<Atom> atoms) =>
            [.. atoms.Where(atom => atom.Name == "CA").SelectMany(atom => (double[])[atom.X, atom.Y, atom.Z])];
    }

    /// <summary>
    /// NEF for a model whose residues all have different numbers. It has half of the NOEs between residues up to 5 Å,
    /// chosen at random, in classes of 3, 4 and 5.5 Å and without stereo assignments; and φ and ψ to within 30°.
    /// </summary>
    public static string Nef(IReadOnlyList<Atom> model, int cisResidue = 0, params string[] links)
    {
        Atom[] residues = [.. model.DistinctBy(atom => atom.Residue)];
        var nef = new StringBuilder("data_simulated\n\nsave_nef_molecular_system\n");
        Loop(nef, "sequence", "chain_code sequence_code residue_name cis_peptide",
            residues.Select(atom => $"{Name(atom, "")}{(atom.Residue.Number == cisResidue ? "true" : ".")}"));
        Loop(nef, "covalent_links", Ends(2), links);
        nef.Append("save_\n\nsave_nef_distance_restraint_list_noe\n");
        Loop(nef, "distance_restraint", $"restraint_id {Ends(2)} upper_limit", Numbered(Noes(model)));
        nef.Append("save_\n\nsave_nef_dihedral_restraint_list_backbone\n");
        Loop(nef, "dihedral_restraint", $"restraint_id {Ends(4)} lower_limit upper_limit",
            Numbered(Arcs(model, residues)));
        return nef.Append("save_\n").ToString();
    }

    private static IEnumerable<string> Noes(IReadOnlyList<Atom> model)
    {
        var random = new SeededRandom(1);
        IGrouping<string, Atom>[] groups =
            [.. model.Where(IsObserved).GroupBy(atom => Name(atom, GroupOf(atom, model)))];
        return
            from first in groups
            from second in groups
            where first.First().Residue.Number < second.First().Residue.Number
            let sum = first.Sum(a => second.Sum(b => Math.Pow((a.Position() - b.Position()).Length, -6)))
            let distance = Math.Pow(sum, -1.0 / 6)
            where distance < 5 && random.Next(2) == 0
            select $"{first.Key} {second.Key} {(distance < 2.8 ? 3 : distance < 3.7 ? 4 : 5.5):F1}";
    }

    /// <summary>Protons on oxygen, sulfur and charged nitrogen exchange with water too fast to be seen.</summary>
    private static bool IsObserved(Atom atom) => (atom.ResidueName, atom.Name) is (_, ['H', ..])
        and not ((_, "H1" or "H2" or "H3" or "HH") or ("SER" or "CYS", "HG") or ("THR", "HG1"))
        and not (("LYS", ['H', 'Z', _]) or ("ARG", ['H', 'H', _, _]));

    /// <summary>
    /// A methyl group is one signal. Of a methylene's protons, x is 2 in odd residues and 3 in even ones.
    /// </summary>
    private static string GroupOf(Atom proton, IReadOnlyList<Atom> model)
    {
        string stem = proton.Name[..^1];
        string digits = string.Concat("123".Where(digit =>
            model.Any(atom => atom.Residue == proton.Residue && atom.Name == stem + digit)));
        return !char.IsDigit(proton.Name[^1]) || proton.ResidueName == "TRP" ? proton.Name
            : digits == "123" ? stem + "%"
            : digits == "23" ? stem + "xy"[(proton.Name[^1] + proton.Residue.Number + 1) % 2]
            : proton.Name;
    }

    private static IEnumerable<string> Arcs(IReadOnlyList<Atom> model, Atom[] residues) =>
        from pair in residues.Zip(residues.Skip(1))
        let a = pair.First
        let b = pair.Second
        where a.Residue.Chain == b.Residue.Chain
        from atoms in new (Atom Of, string Name)[][]
        {
            [(a, "N"), (a, "CA"), (a, "C"), (b, "N")],
            [(a, "C"), (b, "N"), (b, "CA"), (b, "C")],
        }
        let angle = (int)model.Torsion([.. atoms.Select(atom => (atom.Of.Residue.Number, atom.Name))])
        select $"{string.Join(' ', atoms.Select(atom => Name(atom.Of, atom.Name)))} {angle - 30} {angle + 30}";

    private static string Name(Atom residue, string atom) =>
        $"{residue.Residue.Chain} {residue.Residue.Number} {residue.ResidueName} {atom}";

    private static string Ends(int count) => string.Join(' ', Enumerable.Range(1, count)
        .Select(end => $"chain_code_{end} sequence_code_{end} residue_name_{end} atom_name_{end}"));

    private static IEnumerable<string> Numbered(IEnumerable<string> rows) => rows.Select((row, i) => $"{i + 1} {row}");

    private static void Loop(StringBuilder nef, string category, string columns, IEnumerable<string> rows)
    {
        string[] lines = [.. rows];
        if (lines.Length > 0)
        {
            nef.Append("  loop_\n")
                .AppendJoin("", columns.Split(' ').Select(column => $"    _nef_{category}.{column}\n"));
            nef.AppendJoin("", lines.Select(line => $"    {line}\n")).Append("  stop_\n");
        }
    }
}
