using System.Text.RegularExpressions;
using Espalier.Formats.Restraints;
using Espalier.Formats.Restraints.Resolution;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Restraints;

namespace Espalier.Tests.Restraints;

/// <summary>One small set of restraints in each format, and ways to read and to spell them.</summary>
internal static class Samples
{
    public const string Fasta = ">peptide\nGSIL\nvf*\n";

    public const string Nef = """
        data_peptide
        save_nef_molecular_system
        loop_ _nef_sequence.chain_code _nef_sequence.sequence_code _nef_sequence.residue_name _nef_sequence.linking
        _nef_sequence.residue_variant _nef_sequence.cis_peptide
        A 1 GLY start . .
        A 2 SER middle . .
        A 3 ILE middle . .
        A 4 LEU middle . .
        A 5 VAL middle . .
        A 6 PHE end . .
        stop_
        save_
        save_nef_distance_restraint_list_noe
        loop_ _nef_distance_restraint.restraint_id _nef_distance_restraint.restraint_combination_id
        _nef_distance_restraint.chain_code_1 _nef_distance_restraint.sequence_code_1
        _nef_distance_restraint.residue_name_1 _nef_distance_restraint.atom_name_1
        _nef_distance_restraint.chain_code_2 _nef_distance_restraint.sequence_code_2
        _nef_distance_restraint.residue_name_2 _nef_distance_restraint.atom_name_2
        _nef_distance_restraint.weight _nef_distance_restraint.upper_limit
        1 . A 2 SER HA A 3 ILE H 1 3.5
        2 . A 3 ILE HD1% A 6 PHE HZ 1 5
        2 . A 4 LEU HA A 6 PHE HZ 1 5
        stop_
        save_
        save_nef_dihedral_restraint_list_angles
        loop_ _nef_dihedral_restraint.restraint_id
        _nef_dihedral_restraint.sequence_code_1 _nef_dihedral_restraint.atom_name_1
        _nef_dihedral_restraint.sequence_code_2 _nef_dihedral_restraint.atom_name_2
        _nef_dihedral_restraint.sequence_code_3 _nef_dihedral_restraint.atom_name_3
        _nef_dihedral_restraint.sequence_code_4 _nef_dihedral_restraint.atom_name_4
        _nef_dihedral_restraint.lower_limit _nef_dihedral_restraint.upper_limit
        1 4 N 4 CA 4 C 5 N 150 -170
        stop_
        save_
        """;

    public const string Star = """
        data_peptide
        save_entity
        loop_ _Entity_comp_index.ID _Entity_comp_index.Auth_seq_ID _Entity_comp_index.Comp_ID
        1 . GLY 2 . SER 3 . ILE 4 . LEU 5 . VAL 6 . PHE stop_
        loop_ _Bookkeeping.A _Bookkeeping.A _Bookkeeping.B 1 2 stop_
        save_
        save_noe
        loop_ _Gen_dist_constraint.ID _Gen_dist_constraint.Seq_ID_1 _Gen_dist_constraint.Atom_ID_1
        _Gen_dist_constraint.Seq_ID_2 _Gen_dist_constraint.Atom_ID_2 _Gen_dist_constraint.Distance_upper_bound_val
        _Gen_dist_constraint.Other_1
        1 2 HA 3 H 3.5 102
        2 3 MD 6 HZ 5 103
        2 4 HA 6 HZ 5 104
        stop_
        save_
        save_angles
        loop_ _Torsion_angle_constraint.ID
        _Torsion_angle_constraint.Seq_ID_1 _Torsion_angle_constraint.Atom_ID_1
        _Torsion_angle_constraint.Seq_ID_2 _Torsion_angle_constraint.Atom_ID_2
        _Torsion_angle_constraint.Seq_ID_3 _Torsion_angle_constraint.Atom_ID_3
        _Torsion_angle_constraint.Seq_ID_4 _Torsion_angle_constraint.Atom_ID_4
        _Torsion_angle_constraint.Angle_lower_bound_val _Torsion_angle_constraint.Angle_upper_bound_val
        1 4 N 4 CA 4 C 5 N 150 190
        stop_
        save_
        """;

    public const string Xplor = """
        set echo off end { A comment {with another} in it. }
        assign (segid "PEP " and resid 2 and name HA) (resi 3 and name hn) 3.0 3.0 0.5 ! A remark.
        ASSI {2} ((resid 3 and (name HD1 or name HD2 or name HD3)))
                 (atom PEP 6 HZ) 4 4 1 peak 2 weight 0.1E+01
          OR {2} (residue 4 and name HA) (resid 6 and name HZ)
        assign (resid 4 and name N) (resid 4 and name CA) (resid 4 and name C) (resid 5 and name N) 50 170 20 2
        """;

    public const string Upl = """
        2 SER HA  3 ILE HN 3.5 #peak 1
        3 ILE QD1 6 PHE HZ 5.0
        4 LEU HA  6 PHE HZ 0
        """;

    public const string Aco = "4 LEU PSI 150 190\n";

    public const string Talos = """
        REMARK A prediction.
        DATA SEQUENCE GSILVF
        VARS RESID RESNAME PHI PSI DPHI DPSI CLASS
        FORMAT %4d %s %8.3f %8.3f %8.3f %8.3f %s
        1 G 9999.0 9999.0 0.0 0.0 None
        3 I -60.0 -40.0 8.0 2.0 Strong
        4 L -120.0 130.0 10.0 10.0 Generous
        5 V -70.0 140.0 30.0 30.0 Warn
        """;

    public const string Amber = """
        # Named, and then numbered.
         &rst iresid=1, iat=2,3, atnam(1)='HA', atnam(2)='H',
           r1=1.3, r2=1.8, r3=3.5, r4=4.0, rk2=20, rk3=20, ir6=1, &end
         &rst iat=-1,6, igr1=3,3,3, grnam1='HD11','HD12','HD13', atnam='','HZ', r3=6.0, rk2=0 /
         &rst iresid=0, iat=20,60 /
        """;

    /// <summary>Several formats with nothing between them, and what else the archive's files have.</summary>
    public const string Mr = $"""
        *HEADER    PEPTIDE (OF OURS)
        {Aco}{Upl}
        These are our dihedrals (from "TALOS).
        assign (resid 2 and name C) (resid 3 and name N)
               (resid 3 and name CA) (resid 3 and name C)
               1.0 -60 20 2
          118.2 8.21 4.33 61213
          120.4 8.05 4.12 33120
        {Talos}
        # Restraints file 2: bonds.lol
        2 SER O 6 PHE H 1.8
        # Restraints file 3: amber.rst
        {Amber}
          Entry H atom name Submitted Coord H atom name
          1 H1 GLY 1 1H GLY 1 18.539 -3.089 3.861
        """;

    public const string Seq = "GLY 1 SER\nILE LEU # A comment.\nVAL 5\nPHE\n";

    /// <summary>Reads files given as names and contents.</summary>
    public static RestraintSet Read(params (string Name, string Text)[] files) => Read(new ResolveOptions(), files);

    public static RestraintSet Read(ResolveOptions options, params (string Name, string Text)[] files) =>
        new Deposition(files.Select(file => TextSource.FromText(file.Name, file.Text)), null, []).Resolve(options);

    /// <summary>The number of restraints that the warnings say are not used.</summary>
    public static int CountedInWarnings(this RestraintSet set) => set.Warnings
        .Select(warning => Regex.Match(warning, @": (\d+) restraints? (is|are) not used for having"))
        .Sum(match => match.Success ? int.Parse(match.Groups[1].Value, null) : 0);

    public static string[] SpellAll(this RestraintSet set) => [.. set.Restraints.Select(set.Spell)];

    /// <summary>A restraint in words, such as <c>2HA-3H 0..3.5</c>.</summary>
    public static string Spell(this RestraintSet set, Restraint restraint)
    {
        bool isDistance = restraint.Kind == RestraintKind.Distance;
        return string.Join(
            " or ", restraint.Alternatives.Select(terms => string.Join(" and ", terms.Select(SpellTerm))));

        string SpellTerm(Term term) =>
            string.Join(
                ' ', term.Sites.Chunk(isDistance ? 2 : 4).Select(sites => string.Join('-', sites.Select(SpellSite))))
            + $" {Limit(term.Lower):0.###}..{Limit(term.Upper):0.###}";
        double Limit(double value) => isDistance ? value : double.RadiansToDegrees(value);
        string SpellAtom(int atom) =>
            $"{set.Molecule.Residues[set.Molecule.Atoms[atom].Residue].Id.Number}{set.Molecule.Atoms[atom].Name}";
        string SpellSite(int site) => set.Sites.VirtualSites.ElementAtOrDefault(site - set.Sites.AtomCount) switch
        {
            null => SpellAtom(site),
            { Choice: < 0 } centroid => $"({string.Join('+', centroid.Atoms.Select(SpellAtom))})",
            VirtualSite label => $"({SpellAtom(label.Atoms[0])}|{SpellAtom(label.Swapped[0])})",
        };
    }

    /// <summary>The text with one piece, which it must have, changed.</summary>
    public static string With(this string text, string old, string changed)
    {
        Assert.Contains(old, text, StringComparison.Ordinal);
        return text.Replace(old, changed, StringComparison.Ordinal);
    }
}
