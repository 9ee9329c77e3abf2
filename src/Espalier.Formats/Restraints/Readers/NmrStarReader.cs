using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Structures;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Reads the restraints and links of NMR-STAR 3, in STAR or CIF syntax.</summary>
internal sealed class NmrStarReader
{
    private readonly StarReader star;
    private readonly StarRestraintTable table;
    private readonly Draft draft;
    private readonly NmrStarAssembly assembly;
    private readonly DistanceTrees trees;

    public NmrStarReader(StarReader star, StarRestraintTable table, Draft draft)
    {
        this.star = star;
        this.table = table;
        this.draft = draft;
        assembly = new NmrStarAssembly(star, table);
        trees = new DistanceTrees(star, table);
    }

    private string ListName => star.Frame.Length > 0 ? star.Frame : star.Category;

    /// <summary>Reads the current table, if it is one that matters.</summary>
    public void ReadTable()
    {
        switch (star.Category)
        {
            case "bond":
                Func<AtomQuery> first = End("_1"), second = End("_2");
                table.ForEachRow(() => draft.Links.Add(new DraftLink(table.Place, first(), second())));
                break;
            case "gen_dist_constraint":
                ReadList(RestraintKind.Distance, "Distance_{0}_bound_val", "Target_val", "Target_val_uncertainty");
                break;
            case "torsion_angle_constraint":
                ReadList(RestraintKind.Dihedral, "Angle_{0}_bound_val", "Angle_target_val", "Angle_target_val_err");
                break;
            case "rdc_constraint":
                ReadList(RestraintKind.Rdc, "RDC_{0}_bound", "RDC_val", "RDC_val_err");
                break;
            case "rdc":
                ReadList(RestraintKind.Rdc, "Val_{0}", "Val", "Val_err");
                break;
            case "dist_constraint":
                trees.ReadMembers(End(""));
                break;
            case "dist_constraint_tree":
                trees.ReadNodes();
                break;
            case "dist_constraint_value":
                trees.ReadValues();
                break;
            case string other when other.EndsWith("_constraint", StringComparison.Ordinal) || other == "homonucl_noe":
                table.CountList(ListName, star.Column("ID"));
                break;
            default:
                assembly.ReadTable();
                break;
        }
    }

    /// <summary>Adds the sequence, and gives every residue that was read its final chain and number.</summary>
    public void Finish()
    {
        trees.AddTo(draft);
        assembly.Finish(draft);
    }

    /// <summary>The archive writes HBx as HB2, and only the author's name still says that the pair is open.</summary>
    private static bool IsOpen(string? name) =>
        name?.TrimEnd('%', '*', '#') is ['H' or 'C' or 'N', >= 'A' and <= 'Z', .., 'x' or 'y' or 'X' or 'Y'];

    private void ReadList(RestraintKind kind, string bound, string targetColumn, string errorColumn)
    {
        Func<AtomQuery>[] ends =
            [.. Enumerable.Range(1, kind == RestraintKind.Dihedral ? 4 : 2).Select(end => End($"_{end}"))];
        int lower = star.Column(bound.Replace("{0}", "lower")), upper = star.Column(bound.Replace("{0}", "upper"));
        int target = star.Column(targetColumn), error = star.Column(errorColumn), weight = star.Column("Weight");
        int combination = star.Column("Combination_ID"), logic = star.Column("Member_logic_code");
        int list = star.Frame.Length > 0 ? StarReader.Absent : star.Column($"{star.Category}_list_ID");
        table.ReadList(ListName, kind, Dialect.Iupac, star.Column("ID"), list, () =>
        {
            (double? min, double? max) = kind == RestraintKind.Rdc && star.Number(target) is double coupling
                ? (coupling, coupling)
                : StarRestraintTable.LimitsOf(
                    star.Number(lower), star.Number(upper), star.Number(target), star.Number(error));
            return new DraftRow([.. ends.Select(AtomQuery[] (end) => [end()])], min, max, star.Number(weight) ?? 1)
            {
                Combination = star.Text(logic)?.ToUpperInvariant() switch
                {
                    "OR" => null,
                    "AND" => star.Text(combination) ?? "AND",
                    _ => star.Text(combination),
                },
            };
        });
    }

    private Func<AtomQuery> End(string suffix)
    {
        Func<AtomQuery> residue = assembly.ResidueOfRow(suffix);
        int atom = star.Column($"Atom_ID{suffix}");
        int authorId = star.Column($"Auth_atom_ID{suffix}"), authorName = star.Column($"Auth_atom_name{suffix}");
        return () =>
        {
            AtomQuery query = residue();
            string? author = star.Text(authorName) ?? star.Text(authorId);
            bool isOpen = IsOpen(author) && AminoAcids.Identify(query.ResidueName ?? "") is not null;
            return query with { Name = isOpen ? author : star.Text(atom) ?? star.Text(authorId) ?? author };
        };
    }
}
