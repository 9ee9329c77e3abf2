using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Structures;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Reads the sequence, links and restraints of the NMR Exchange Format, up to version 1.1.</summary>
internal sealed class NefReader(StarReader star, StarRestraintTable table, Draft draft)
{
    private static readonly Flaw InLaterBlock = new("a place after the first data block") { IsVoid = true };

    private int? firstBlock;
    private (string Frame, string? Type) potential = ("", null);
    private bool pairsBreaks;

    /// <summary>The list's frame, without the category that NEF puts before each name.</summary>
    private string ListName => star.Frame.Split("_list_", 2)[^1] is { Length: > 0 } name ? name : star.Category;

    private int IdColumn => Math.Max(star.Column("restraint_id"), star.Column("restraint_index"));

    /// <summary>Reads the current table, if it is one that matters.</summary>
    public void ReadTable()
    {
        firstBlock ??= star.Block;
        bool hasRestraints = star.Category.EndsWith("_restraint", StringComparison.Ordinal);
        switch (star.Category)
        {
            case var _ when star.Block != firstBlock:
                if (hasRestraints)
                {
                    table.CountList(ListName, IdColumn, InLaterBlock);
                }

                break;
            case "nef_nmr_meta_data" when star.NextRow():
                pairsBreaks = star.Text(star.Column("format_version")) is ['0', ..];
                break;
            case "nef_sequence":
                ReadSequence();
                break;
            case "nef_covalent_links":
                Func<AtomQuery> first = End(1), second = End(2);
                table.ForEachRow(() => draft.Links.Add(new DraftLink(table.Place, first(), second())));
                break;
            case "nef_distance_restraint_list" when star.NextRow():
                potential = (star.Frame, star.Text(star.Column("potential_type")));
                break;
            case "nef_distance_restraint" when !star.Frame.StartsWith("nef_rdc", StringComparison.Ordinal):
                ReadList(RestraintKind.Distance, [End(1), End(2)]);
                break;
            case "nef_dihedral_restraint":
                ReadList(RestraintKind.Dihedral, [End(1), End(2), End(3), End(4)]);
                break;
            case "nef_rdc_restraint" or "nef_distance_restraint":
                ReadList(RestraintKind.Rdc, [End(1), End(2)]);
                break;
            case var _ when hasRestraints:
                table.CountList(ListName, IdColumn);
                break;
        }
    }

    /// <summary>CCPN joins the names of an ambiguous atom with bars.</summary>
    private static AtomQuery[] Alternatives(AtomQuery atom) =>
        atom.Name?.Contains('|') == true ? [.. atom.Name.Split('|').Select(name => atom with { Name = name })] : [atom];

    private void ReadSequence()
    {
        int chain = star.RequiredColumn("chain_code"), code = star.RequiredColumn("sequence_code");
        int name = star.RequiredColumn("residue_name", "residue_type"), linking = star.Column("linking");
        int variant = star.Column("residue_variant"), cis = star.Column("cis_peptide");
        table.ForEachRow(() => draft.AddResidue(
            new SequenceEntry(table.Place, star.Text(chain) ?? "", star.RequiredText(code), star.RequiredText(name))
            {
                Linking = LinkingOf(star.Text(linking)?.ToLowerInvariant()),
                Variant = star.Text(variant),
                IsCis = star.Text(cis)?.ToLowerInvariant() switch
                {
                    "true" => true,
                    "false" or null => false,
                    string other => throw star.Error($"cis_peptide is '{other}', but must be true or false"),
                },
            }));
    }

    /// <summary>The drafts of the format marked both sides of a gap.</summary>
    private string? LinkingOf(string? text) =>
        text == "break" && pairsBreaks && draft.Sequence is [.., { Linking: "break" }] ? "middle" : text;

    private void ReadList(RestraintKind kind, Func<AtomQuery>[] ends)
    {
        int lower = star.Column("lower_limit"), upper = star.Column("upper_limit"), weight = star.Column("weight");
        int target = star.Column("target_value"), uncertainty = star.Column("target_value_uncertainty");
        int combination = star.Column("restraint_combination_id");
        string type = kind == RestraintKind.Distance && potential.Frame == star.Frame ? potential.Type ?? "" : "";
        bool hasLower = !type.StartsWith("upper-bound", StringComparison.Ordinal);
        bool hasUpper = !type.StartsWith("lower-bound", StringComparison.Ordinal);
        table.ReadList(ListName, kind, Dialect.Nef, IdColumn, StarReader.Absent, () =>
        {
            (double? min, double? max) = kind == RestraintKind.Rdc && star.Number(target) is double coupling
                ? (coupling, coupling)
                : StarRestraintTable.LimitsOf(
                    star.Number(lower), star.Number(upper), star.Number(target), star.Number(uncertainty));
            AtomQuery[][] atoms = [.. ends.Select(end => Alternatives(end()))];
            return new DraftRow(atoms, hasLower ? min : null, hasUpper ? max : null, star.Number(weight) ?? 1)
            {
                Combination = star.Text(combination),
            };
        });
    }

    private Func<AtomQuery> End(int end)
    {
        int chain = star.Column($"chain_code_{end}"), code = star.Column($"sequence_code_{end}");
        int atom = star.Column($"atom_name_{end}");
        int residue = Math.Max(star.Column($"residue_name_{end}"), star.Column($"residue_type_{end}"));
        return () => new AtomQuery(star.Text(chain), star.Text(code), star.Text(residue), star.Text(atom));
    }
}
