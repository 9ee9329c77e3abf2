using Espalier.Formats;
using Espalier.Formats.Restraints;
using Espalier.Formats.Restraints.Resolution;
using Espalier.Formats.Text;
using Espalier.Proteins;

using static Espalier.Tests.Restraints.Samples;

namespace Espalier.Tests.Restraints;

public sealed class RestraintFileTests
{
    private const string FirstRow = "1 . A 2 SER HA A 3 ILE H 1 3.5";

    private static readonly Dictionary<string, string> Files = new()
    {
        ["a.nef"] = Nef,
        ["a.str"] = Star,
        ["a.tbl"] = Xplor,
        ["a.upl"] = Upl,
        ["a.aco"] = Aco,
        ["a.tab"] = Talos,
        ["a.rst"] = Amber,
        ["a.mr"] = Mr,
        ["a.seq"] = Seq,
        ["a.fasta"] = Fasta,
    };

    [Theory]
    [InlineData("a.nef")]
    [InlineData("a.str")]
    [InlineData("a.tbl a.fasta")]
    [InlineData("a.upl a.aco a.seq")]
    public void EveryFormatGivesTheSameRestraints(string names)
    {
        RestraintSet set = Read([.. names.Split(' ').Select(name => (name, Files[name]))]);

        Assert.Equal(
            ["2HA-3H 0..3.5", "3HD11-6HZ 3HD12-6HZ 3HD13-6HZ 4HA-6HZ 0..5", "4N-4CA-4C-5N 150..190"],
            set.Restraints.Select(set.Spell));
        Assert.Equal("A:1 GLY,A:2 SER,A:3 ILE,A:4 LEU,A:5 VAL,A:6 PHE", string.Join(',', set.Molecule.Residues));
        Assert.Equal([(2, 2), (1, 1)], set.Lists.Select(list => (list.Count, list.Used)));
        Assert.Empty(set.Warnings);
    }

    [Theory]
    [InlineData("a.nef", "")]
    [InlineData("a.str", "")]
    [InlineData("a.tbl", "a.fasta")]
    [InlineData("a.upl", "a.seq")]
    [InlineData("a.aco", "a.seq")]
    [InlineData("a.tab", "a.seq")]
    [InlineData("a.rst", "a.seq")]
    [InlineData("a.mr", "a.seq")]
    [InlineData("a.seq", "a.upl")]
    [InlineData("a.fasta", "a.tbl")]
    public void ADamagedFileIsReadOrRefused(string name, string partner)
    {
        TextSource[] Others() => partner == "" ? [] : [TextSource.FromText(partner, Files[partner])];

        Mutations.AreReadOrRefused(
            name,
            Files[name],
            source => new Deposition([source, .. Others()], null, []).Resolve(new ResolveOptions()),
            set =>
            {
                Assert.NotEmpty(set.Restraints);
                Assert.All(set.Restraints.SelectMany(one => one.Terms), term => Assert.True(term.Lower <= term.Upper));
                Assert.Equal(set.Lists.Sum(list => list.Count - list.Used), set.CountedInWarnings());
            });
    }

    [Theory]
    [InlineData("1 . A 2 SER HBy A 3 ILE H 1 3", "(2HB3|2HB2)-3H 0..3")]
    [InlineData("1 . A 5 VAL CGx A 3 ILE H 1 3", "(5CG1|5CG2)-3H 0..3")]
    [InlineData("1 . A 2 SER QB A 3 ILE H 1 3", "(2HB2+2HB3)-3H 0..3")]
    [InlineData("1 . A 3 ILE QG A 2 SER H 1 3", "(3HG12+3HG13)-2H 0..3")]
    [InlineData("1 . A 4 LEU HB2|HG A 3 ILE H 1 3", "4HB2-3H 4HG-3H 0..3")]
    [InlineData("1 . A 1 GLY H A 3 ILE H 1 3", "1H1-3H 1H2-3H 1H3-3H 0..3")]
    [InlineData("1 . A 6 PHE HD* A 6 PHE HD% 1 5", "6HD1-6HD2 0..5")]
    [InlineData("1 . A 2 SER H A 3 ILE H 1 3\n1 . A 2 SER H A 4 LEU H 1 4", "2H-3H 0..3 or 2H-4H 0..4")]
    [InlineData(
        "1 7 A 2 SER O A 5 VAL H 1 2\n1 7 A 2 SER O A 5 VAL N 1 3\n1 8 A 2 SER O A 6 PHE H 1 2",
        "2O-5H 0..2 and 2O-5N 0..3 or 2O-6H 0..2")]
    public void NefRowsMeanWhatTheFormatSays(string rows, string meaning)
    {
        RestraintSet set = Read(("a.nef", Nef.With(FirstRow, rows)));

        Assert.Equal(meaning, set.Spell(set.Restraints[0]));
    }

    [Theory]
    [InlineData("3 ILE QG1", "3HG12 3HG13")]
    [InlineData("3 ILE HG11", "(3HG13|3HG12)")]
    [InlineData("3 ILE HD1", "3HD11 3HD12 3HD13")]
    [InlineData("5 VAL QQG", "5HG11 5HG12 5HG13 5HG21 5HG22 5HG23")]
    [InlineData("6 PHE QR", "6HD1 6HD2 6HE1 6HE2 6HZ")]
    [InlineData("1 GLY HA1", "(1HA2|1HA3)")]
    [InlineData("4 LEU HB3", "(4HB3|4HB2)")]
    [InlineData("5 VAL QG2", "(5HG21|5HG11) (5HG22|5HG12) (5HG23|5HG13)")]
    public void CyanaNamesAreUnderstood(string atom, string meaning)
    {
        RestraintSet set = Read(("a.lol", $"{atom} 2 SER H 3"), ("a.seq", Seq));

        Assert.Equal(meaning + " 3..Infinity", set.Spell(set.Restraints[0]).With("-2H", ""));
    }

    [Theory]
    [InlineData("resid 4 and name HD#", "4HD11 4HD12 4HD13 4HD21 4HD22 4HD23")]
    [InlineData("resid 4 and name HD2+", "4HD21 4HD22 4HD23")]
    [InlineData("resid 4 and name H%", "4HA 4HG 4H")]
    [InlineData("resid 4:5 and name HA#", "4HA 5HA")]
    [InlineData("resid 4 and name HB1", "4HB3")]
    [InlineData("resid 1 and name HA1", "1HA3")]
    [InlineData("not resid 1:4 and name HA", "5HA 6HA")]
    [InlineData("name HA and not (resname GLY or resid 2 or resid 3:5)", "6HA")]
    [InlineData("resid 4 and name HB1:HB3", "4HB2 4HB3")]
    [InlineData("reside 4 and hydrogen and bondedto name CB", "4HB2 4HB3")]
    [InlineData("name CA and byres (name OG or name CZ)", "2CA 6CA")]
    [InlineData("resid * and resname V* and name=HB", "5HB")]
    [InlineData("resid 4 and name HD* and name HD1*", "4HD11 4HD12 4HD13")]
    [InlineData("resid 6 and resname PHE and name OT*", "6O 6OXT")]
    public void XplorSelectionsAreUnderstood(string selection, string meaning)
    {
        RestraintSet set = Read(("a.tbl", $"assi ({selection}) (resid 2 and name HN) 3 1 2"), ("a.fasta", Fasta));

        Assert.Equal(meaning + " 2..5", set.Spell(set.Restraints[0]).With("-2H", ""));
    }

    [Theory]
    [InlineData("1 . A 2 SER HA A 3 ILE H 0 3.5", "a weight of 0; the first is at a.nef:20")]
    [InlineData("1 . A 2 SER HA A 3 ILE H 1 .", "no limits")]
    [InlineData("1 . A 2 SER HZ9 A 3 ILE H 1 3.5", "an atom that its residue does not have")]
    [InlineData("1 . A 2 ALA HA A 3 ILE H 1 3.5", "a residue that is not in the sequence, or has another name")]
    [InlineData(FirstRow + "\n1 . B 2 SER HA A 3 ILE H 1 3.5", "a residue that is not in the sequence")]
    public void WhatIsNotUsedIsCounted(string rows, string reason)
    {
        RestraintSet set = Read(("a.nef", Nef.With(FirstRow, rows)));

        Assert.Equal(new RestraintList("noe", RestraintKind.Distance, 2, 1), set.Lists[0]);
        Assert.StartsWith($"noe: 1 restraint is not used for having {reason}", Assert.Single(set.Warnings));
    }

    [Fact]
    public void FaultyCouplingsAndUnknownLigandsAreLeftOutWithWarnings()
    {
        string couplings = "\nsave_nef_rdc_restraint_list_gel loop_ _nef_rdc_restraint.restraint_id 1 1 2 stop_ save_";
        string haem = Nef.With("PHE end . .", "PHE end . .\nA 7 HEM . . .").With("2 SER HA", "7 HEM FE");

        RestraintSet set = Read(("a.nef", haem + couplings));

        Assert.Collection(
            set.Warnings,
            warning => Assert.Matches("^a.nef:11: left out for lack of a --component, .*: HEM A:7$", warning),
            warning => Assert.StartsWith("noe: 1 restraint is not used for having an atom of a residue", warning),
            warning => Assert.StartsWith("gel: 2 restraints are not used", warning));
    }

    [Theory]
    [InlineData("a.nef", "A 3 ILE middle", "A 2 ILE middle", "a.nef:7: residue A:2 is in the sequence twice")]
    [InlineData("a.nef", "1 3.5", "1 3,5", "a.nef:20: upper_limit is '3,5', which is not a number")]
    [InlineData("a.nef", "-170\nstop_\nsave_", "-17", "a.nef:32: the loop of _nef_dihedral_restraint does not end")]
    [InlineData("a.nef", "-170\nstop_\nsave_", "-170\nstop_", "a.nef:33: the frame save_nef_dihedral")]
    [InlineData("a.tbl", "in it. }", "", "a.tbl:1: the comment that starts here")]
    [InlineData("a.nef", "distance_restraint.restraint_id", "distance_restraint.index", "a.nef:14: _nef_distance")]
    [InlineData("a.upl", "HZ 5.0", "HZ", "a.upl:2: expected 'number residue atom number residue atom limit'")]
    [InlineData("a.upl", "HN 3.5", "HN 0", "a.upl:1: a limit of 0 continues the row before")]
    [InlineData("a.fasta", "SIL", "S-L", "a.fasta:2: '-' is not the letter")]
    public void AFlawIsLocated(string name, string good, string bad, string message)
    {
        InputException error = Assert.Throws<InputException>(
            () => Read((name, Files[name].With(good, bad)), ("a.seq", Seq)));

        Assert.StartsWith(message, error.Message);
    }

    [Fact]
    public void AShiftedNumberingIsRefused()
    {
        InputException error = Assert.Throws<InputException>(
            () => Read(("a.upl", Upl), ("a.seq", "GLY 2 SER ILE LEU VAL PHE")));

        Assert.Contains("2 of 2 restraints do not fit the sequence", error.Message);
        Assert.EndsWith("would fit chain A with a shift of +1; for that, add --renumber=1..6=A:2", error.Message);
    }

    [Fact]
    public void NmrStarTakesThePdbsNumbers()
    {
        RestraintSet set = Read(("a.str", Star.With("Other_1", "PDB_residue_no_1")));

        Assert.Equal("102HA-103H 0..3.5", set.Spell(set.Restraints[0]));
    }

    [Fact]
    public void CyanaSequencesGiveChainsCisBondsAndDisulfides()
    {
        RestraintSet set = Read(
            ("a.upl", "1 CYSS SG 21 CYSS SG 2.1\n2 PRO HA 22 HIST HE2 5"),
            ("a.seq", "CYSS cPRO ARG+ PL LL LP CYSS 21 HIST"));

        Assert.Equal("A:1 CYS,A:2 PRO,A:3 ARG,B:21 CYS,B:22 HIS", string.Join(',', set.Molecule.Residues));
        Assert.Equal([false, true, false, false, false], set.Molecule.Residues.Select(residue => residue.IsCis));
        Assert.Equal((set.Molecule.Find(0, "SG"), set.Molecule.Find(3, "SG")), Assert.Single(set.Molecule.Links));
        Assert.Equal(-1, set.Molecule.Find(4, "HD1"));
    }

    [Theory]
    [InlineData("a.aco", "2 PRO OMEGA -10 10", true)]
    [InlineData("a.aco", "2 PRO OMEGA 10 -10", false)]
    [InlineData("a.aco", "2 PRO OMEGA 170 190", false)]
    [InlineData("a.upl", "1 ALA HA 2 PRO HA 3.0", true)]
    [InlineData("a.upl", "1 ALA HA 2 PRO HA 5.0", false)]
    public void RestraintsCanShowACisBond(string name, string text, bool isCis)
    {
        RestraintSet set = Read((name, text), ("a.seq", "ALA PRO ALA"));

        Assert.Equal((isCis, isCis), (set.Molecule.Residues[1].IsCis, set.Warnings.Count == 1));
    }
}
