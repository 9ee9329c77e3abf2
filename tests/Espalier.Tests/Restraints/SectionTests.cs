using Espalier.Formats;
using Espalier.Formats.Restraints.Readers;
using Espalier.Proteins;
using static Espalier.Tests.Restraints.Samples;

namespace Espalier.Tests.Restraints;

/// <summary>Formats are told by content, and every restraint is used or accounted for.</summary>
public sealed class SectionTests
{
    private const string Good = "assign (resid 2 and name HA) (resid 3 and name HN) 3 1 1\n";

    [Fact]
    public void AnArchivesFileIsSortedIntoItsFormats()
    {
        RestraintSet set = Read(("entry.mr", Mr), ("a.fasta", Fasta));

        Assert.Equal(
            ["entry.mr 1/1", "entry.mr 2/2", "entry.mr 1/1", "entry.mr 4/8", "bonds.lol 1/1", "amber.rst 2/3"],
            set.Lists.Select(list => $"{list.Name} {list.Used}/{list.Count}"));
        Assert.Equal((5, 1), (set.CountedInWarnings(), set.LostCount));
        Assert.Contains("2O-6H 1.8..Infinity", set.SpellAll());
        Assert.Contains(set.Warnings, warning => warning.StartsWith("entry.mr:6: 3 lines are skipped", default));
        Assert.Contains(set.Warnings, warning => warning.Contains("2 lines of amber.rst are skipped"));
    }

    [Theory]
    [InlineData(Nef, 3)]
    [InlineData(Star, 3)]
    [InlineData(Xplor, 3)]
    [InlineData(Upl, 2)]
    [InlineData(Aco, 1)]
    [InlineData(Talos, 8)]
    [InlineData(Amber, 3)]
    public void EachFormatIsKnownUnderAnyNameAndAsAPart(string text, int count)
    {
        RestraintSet alone = Read(("P1.V1", text), ("a.fasta", Fasta));
        RestraintSet part = Read(
            ("a.mr", $"# Restraints file 1: x\n{Good}# Restraints file 2: y\n{text}"), ("s", Fasta));

        Assert.True(LineSyntax.ShowsRestraints(System.Text.Encoding.UTF8.GetBytes(text)));
        Assert.Equal(count, alone.Lists.Sum(list => list.Count));
        Assert.Equal(count, alone.Restraints.Count + alone.CountedInWarnings());
        Assert.Equal(alone.SpellAll(), part.SpellAll()[1..]);
    }

    [Theory]
    [InlineData("data_1,data_2,distance\n1,2,3.5")]
    [InlineData("save_point gate 3.5")]
    [InlineData("&amp; B 3.5\nAnn (resident) Bob 4")]
    [InlineData("1:LEU_4:HA 1:LEU_5:HN 3.5")]
    [InlineData("1 2 1 1 1.46 1.46 N CA GLY GLY")]
    [InlineData("assignment A 3.5\nlink 1 2 3 4")]
    public void ATableOfDistancesIsNotTakenForRestraints(string text) =>
        Assert.False(LineSyntax.ShowsRestraints(System.Text.Encoding.UTF8.GetBytes(text)));

    [Fact]
    public void TalosGivesRangesForWhatItTrusts() => Assert.Equal(
        ["2C-3N-3CA-3C -76..-44", "3N-3CA-3C-4N -50..-30", "3C-4N-4CA-4C -150..-90", "4N-4CA-4C-5N 100..160"],
        Read(("a.tab", Talos), ("a.fasta", Fasta)).SpellAll());

    [Fact]
    public void AmbersMeanBecomesOurSum()
    {
        RestraintSet set = Read(("a.rst", Amber), ("a.fasta", Fasta));

        Assert.Equal(
            ["2HA-3H 1.8..3.5", $"3HD11-6HZ 3HD12-6HZ 3HD13-6HZ 0..{6 / Math.Pow(3, 1.0 / 6):0.###}"], set.SpellAll());
        Assert.Contains("AMBER topology", Assert.Single(set.Warnings));
    }

    [Theory]
    [InlineData("assign (resid 2 and name HA) (resid 3 and name HN) 12 2", "a kind that is no distance", 0)]
    [InlineData("assign (resid 2 and name C) (name N) (name CA) 55.2 $noexpectation", "a kind that is no", 0)]
    [InlineData("assign (resid 2 and name HA) (resid 3 and name HN) 3 1 1 peak 2 weight=0.0", "a weight of 0", 0)]
    [InlineData("assign (resid 2 and name HA) (resid 3 around 5) 3 1 1", "found 'AROUND'", 1)]
    [InlineData("assign (resid 2 and name HA) (resid 3 and name HN) 3 1 $open", "found '$OPEN'", 1)]
    [InlineData("assign (resid 2 and name HA) (resid 3 and name HN) 3 1 1 or (resid 4", "found 'ASSIGN'", 1)]
    [InlineData("assign (resid 2 and name HA)", "one selection", 1)]
    [InlineData("asign (resid 2 and name HA) (resid 3 and name HN) 3 1 1", "expected 'assign'", 1)]
    [InlineData("@more.tbl", "found '@MORE.TBL'", 1)]
    [InlineData("AtomPair H 3 HA 2 BOUNDED 1.8 3.0 1.0", "the format of Rosetta", 1)]
    public void AStatementThatCannotBeUsedIsCountedAndCostsNoOther(string text, string words, int lost)
    {
        RestraintSet set = Read(("a.tbl", $"set end\n{text}\n{Good}"), ("a.fasta", Fasta));

        Assert.Equal(["2HA-3H 2..4"], set.SpellAll());
        Assert.Equal((1, lost), (set.CountedInWarnings(), set.LostCount));
        Assert.Contains(words, Assert.Single(set.Warnings));
    }

    [Theory]
    [InlineData("evaluate ($up = 2.5) assign (resid 2 and name HA) (resid 3 and name HN) 3 1 $up", "2HA-3H 2..5.5")]
    [InlineData("assign (resid 2 and name HA) assign (resid 3 and name HN) 3 1 1 # (a remark", "2HA-3H 2..4")]
    [InlineData(Good + "prose\nor (resid 2 and name HA) (resid 4 and name HN)", "2HA-3H 2HA-4H 2..4")]
    [InlineData(Good + "or (resid 2 and name HA) (resid 4 and name HN) 5 1 1", "2HA-3H 2..4 or 2HA-4H 4..6")]
    public void XplorsOtherSpellingsAreRead(string text, string meaning) =>
        Assert.Equal([meaning], Read(("a.tbl", text), ("a.fasta", Fasta)).SpellAll());

    [Theory]
    [InlineData("2 SER HA 3 ILE H 2.9 #peak 1", "2HA-3H 0..2.9")]
    [InlineData("2 SER HA 3 ILE H 2.9\n2 SER HA 4 LEU H 5", "2HA-3H 0..2.9|2HA-4H 0..5")]
    [InlineData("2 SER O 6 PHE H 2.0\n6 PHE H 2 SER O 1.8", "2O-6H 0..2|6H-2O 1.8..Infinity")]
    [InlineData("2 SER HA 3 ILE H 1.8 3\n2 SER HA 4 LEU H 2 5\n2 SER H 4 LEU H 2 6",
        "2HA-3H 1.8..3|2HA-4H 2..5|2H-4H 2..6")]
    [InlineData("A 2 SER HA A 3 ILE H 4", "2HA-3H 0..4")]
    [InlineData("2 SER\n  HA 3 ILE H 4\n  H 4 LEU H 5", "2HA-3H 0..4|2H-4H 0..5")]
    public void LimitsWithNoNameShowTheirSide(string text, string meanings) =>
        Assert.Equal(meanings.Split('|'), Read(("limits", text), ("a.fasta", Fasta)).SpellAll());

    [Theory]
    [InlineData("\nG", 1_000_001, "1000000 lines")]
    [InlineData("G", 100_000, "100000 entries")]
    [InlineData("G", 5000, "5000 residues")]
    public void AnOversizedSequenceIsRefusedWithItsLimit(string unit, int count, string limit)
    {
        string sequence = ">p\nGSI" + string.Concat(Enumerable.Repeat(unit, count)) + "G";

        Assert.Contains(limit, Assert.Throws<InputException>(() => Read(("a", Good), ("s", sequence))).Message);
    }

    [Fact]
    public void LimitsThatCouldBeEitherAreNotGuessed()
    {
        InputException error =
            Assert.Throws<InputException>(() => Read(("bonds", "2 SER O 6 PHE H 1.9"), ("a.fasta", Fasta)));

        Assert.Contains("may be upper or lower; name the file .upl or .lol", error.Message);
    }

    [Theory]
    [InlineData("3 ILE CHI22", "3CA-3CB-3CG2-3HG21")]
    [InlineData("3 ILE CHI21", "3CA-3CB-3CG1-3CD1")]
    [InlineData("2 SER CHI2", "2CA-2CB-2OG-2HG")]
    [InlineData("4 LEU CHI32", "4CB-4CG-4CD2-4HD21")]
    [InlineData("7 TYR CHI6", "7CE1-7CZ-7OH-7HH")]
    [InlineData("8 PRO CHI3", "8CB-8CG-8CD-8N")]
    public void CyanasAnglesHaveTheirAtoms(string angle, string atoms) =>
        Assert.Equal([$"{atoms} 10..50"], Read(("a", $"{angle} 10 50"), ("a.fasta", ">p\nGSILVFYP")).SpellAll());
}
