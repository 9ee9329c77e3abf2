using Espalier.Proteins;
using static Espalier.Tests.Restraints.Samples;

namespace Espalier.Tests.Restraints;

/// <summary>What NEF and NMR-STAR mean, beyond their plainest rows.</summary>
public sealed class StarTests
{
    private const string Sequence = """
        data_t loop_ _Entity_comp_index.ID _Entity_comp_index.Comp_ID
        1 GLY 2 SER 3 ILE 4 LEU 5 VAL 6 PHE

        """;

    private static string Loop(string category, string columns, string rows) =>
        $"loop_ {string.Join(' ', columns.Split(' ').Select(column => $"_{category}.{column}"))}\n{rows}\n";

    [Theory]
    [InlineData("1 1 OR 2 SER HA . 3 H 3\n1 1 OR 2 SER HA . 4 H 3\n1 2 OR 2 SER HA . 5 H 3",
        "2HA-3H 2HA-4H 2HA-5H 0..3")]
    [InlineData("1 1 AND 2 SER O . 5 H 2\n1 1 AND 2 SER O . 5 N 3", "2O-5H 0..2 and 2O-5N 0..3")]
    [InlineData("1 . . 2 SER HB2 HBx 3 H 3", "(2HB2|2HB3)-3H 0..3")]
    [InlineData("1 . . 2 SER HB2 HB2 3 H 3", "2HB2-3H 0..3")]
    [InlineData("1 . OR 5 VAL CG2 CGY 3 H 3", "(5CG2|5CG1)-3H 0..3")]
    [InlineData("1 . . 2 SER . HN 3 H 3", "2H-3H 0..3")]
    public void RowsOfNmrStarKeepTheirLogicAndOpenPairs(string rows, string meaning)
    {
        const string columns = "ID Combination_ID Member_logic_code Seq_ID_1 Comp_ID_1 Atom_ID_1 Auth_atom_name_1 "
            + "Seq_ID_2 Atom_ID_2 Distance_upper_bound_val";

        Assert.Equal([meaning], Read(("a.cif", Sequence + Loop("Gen_dist_constraint", columns, rows))).SpellAll());
    }

    [Fact]
    public void ListsInCifSyntaxKeepTheirOwnIds()
    {
        const string columns = "ID Seq_ID_1 Atom_ID_1 Seq_ID_2 Atom_ID_2 Target_val Target_val_uncertainty "
            + "Gen_dist_constraint_list_ID";

        RestraintSet set =
            Read(("a", Sequence + Loop("Gen_dist_constraint", columns, "1 2 HA 3 H 3 0.5 1\n1 2 HA 4 H 4 1 2")));

        Assert.Equal(["2HA-3H 2.5..3.5", "2HA-4H 3..5"], set.SpellAll());
    }

    [Theory]
    [InlineData("OR", "2HA-3H 2HA-4H 2HA-5H 0..4")]
    [InlineData("AND", "2HA-3H 0..4 and 2HA-4H 2HA-5H 0..4")]
    public void TheOlderTablesAreATree(string logic, string meaning)
    {
        const string members = "Tree_node_member_constraint_ID Tree_node_member_node_ID "
            + "Constraint_tree_node_member_ID Seq_ID Atom_ID";
        string text = Sequence
            + Loop("Dist_constraint_value", "Constraint_ID Tree_node_ID Distance_upper_bound_val", "1 2 4\n1 3 4")
            + Loop("Dist_constraint_tree", "Constraint_ID Node_ID Logic_operation", $"1 1 {logic}\n1 2 .\n1 3 .")
            + Loop("Dist_constraint", members, "1 2 1 2 HA\n1 2 2 3 H\n1 3 1 2 HA\n1 3 2 4 H\n1 3 2 5 H");

        Assert.Equal([meaning], Read(("a.str", text)).SpellAll());
    }

    [Theory]
    [InlineData("upper-bound-parabolic", "0..3.5")]
    [InlineData("lower-bound-parabolic-linear", "1..Infinity")]
    [InlineData("square-well-parabolic", "1..3.5")]
    public void APotentialOfNefHasOnlyItsOwnWalls(string type, string limits)
    {
        string text = Nef.With("list_noe\n", $"list_noe\n_nef_distance_restraint_list.potential_type {type}\n")
            .With("distance_restraint.weight", "distance_restraint.lower_limit");

        Assert.Equal($"2HA-3H {limits}", Read(("a.nef", text)).SpellAll()[0]);
    }

    [Fact]
    public void ABreakEndsOneLinkAndLeavesNoTermini()
    {
        RestraintSet set = Read(("a.nef", Nef.With("ILE middle", "ILE break")));

        Assert.Equal([0, 3], set.Molecule.Residues.Index().Where(r => r.Item.StartsChain).Select(r => r.Index));
        Assert.Equal((-1, -1), (set.Molecule.Find(2, "OXT"), set.Molecule.Find(3, "H1")));
    }

    /// <summary>Stored shards of a fold have one number for each torsion.</summary>
    [Fact]
    public void AMiddleResidueAtAnEndHasItsMiddleFormAndTheTorsionsOfATerminus()
    {
        RestraintSet set = Read(("a.nef", Nef.With("GLY start", "GLY middle").With("PHE end", "PHE middle")));

        Assert.Equal((-1, -1), (set.Molecule.Find(0, "H1"), set.Molecule.Find(5, "OXT")));
        Assert.Equal(TorsionsOf(Read(("a.nef", Nef))), TorsionsOf(set));

        static int TorsionsOf(RestraintSet set) =>
            new Espalier.Proteins.Folding.Dynamics.Skeleton(set.Molecule).Tree.VariableCount;
    }

    [Fact]
    public void OnlyTheFirstBlockOfNefCounts()
    {
        RestraintSet set = Read(("a.nef", Nef + "\n" + Nef));

        Assert.Equal((6, 3, 3), (set.ResidueCount, set.Restraints.Count, set.CountedInWarnings()));
    }

    [Theory]
    [InlineData("A 2 SER middle", "A 2 SEP middle", "structure as --sequence: SEP A:2")]
    [InlineData("SER middle .", "SER middle -OG", "the variant '-OG' of A:2 SER is ignored")]
    public void AnUnusualResidueIsOnlyWorthAWarning(string plain, string unusual, string words) =>
        Assert.Contains(words, Read(("a.nef", Nef.With(plain, unusual))).Warnings[0]);
}
