using Espalier.Formats.Structures;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>Reads the sequence, links and restraints of the NMR Exchange Format, version 1.1.</summary>
internal sealed class NefReader(StarReader star, StarRestraintTable table, Draft draft)
{
    private const string Id = "restraint_id";

    /// <summary>The list's frame, without the category that NEF puts before each name.</summary>
    private string ListName => star.Frame.Split("_list_", 2)[^1] is { Length: > 0 } name ? name : star.Category;

    /// <summary>Reads the current table, if it is one that matters.</summary>
    public void ReadTable()
    {
        switch (star.Category)
        {
            case "nef_sequence":
                ReadSequence();
                break;
            case "nef_covalent_links":
                Func<AtomQuery> first = End(1), second = End(2);
                table.ForEachRow(() => draft.Links.Add((table.Place, first(), second())));
                break;
            case "nef_distance_restraint":
                ReadList(RestraintKind.Distance, [End(1), End(2)]);
                break;
            case "nef_dihedral_restraint":
                ReadList(RestraintKind.Dihedral, [End(1), End(2), End(3), End(4)]);
                break;
            case string other when other.EndsWith("_restraint", StringComparison.Ordinal):
                table.CountList(ListName, Id);
                break;
        }
    }

    private void ReadSequence()
    {
        int chain = star.RequiredColumn("chain_code"), code = star.RequiredColumn("sequence_code");
        int name = star.RequiredColumn("residue_name", "residue_type"), linking = star.Column("linking");
        int variant = star.Column("residue_variant"), cis = star.Column("cis_peptide");
        table.ForEachRow(() => draft.Sequence.Add(
            new SequenceEntry(table.Place, star.Text(chain) ?? "", star.RequiredText(code), star.RequiredText(name))
            {
                Linking = star.Text(linking)?.ToLowerInvariant(),
                Variant = star.Text(variant),
                IsCis = star.Text(cis)?.ToLowerInvariant() switch
                {
                    "true" => true,
                    "false" or null => false,
                    string other => throw star.Error($"cis_peptide is '{other}', but must be true or false"),
                },
            }));
    }

    private void ReadList(RestraintKind kind, Func<AtomQuery>[] ends)
    {
        int lower = star.Column("lower_limit"), upper = star.Column("upper_limit"), weight = star.Column("weight");
        int target = star.Column("target_value"), uncertainty = star.Column("target_value_uncertainty");
        int combination = star.Column("restraint_combination_id");
        table.ReadList(ListName, kind, Dialect.Nef, Id, () =>
        {
            double? min = star.Number(lower), max = star.Number(upper);
            if (min is null && max is null)
            {
                // A potential with no flat bottom has only a target.
                double halfWidth = star.Number(uncertainty) ?? 0;
                min = star.Number(target) - halfWidth;
                max = star.Number(target) + halfWidth;
            }

            return new DraftRow([.. ends.Select(AtomQuery[] (end) => [end()])], min, max, star.Number(weight) ?? 1)
            {
                Combination = star.Text(combination),
            };
        });
    }

    private Func<AtomQuery> End(int end)
    {
        int chain = star.Column($"chain_code_{end}"), code = star.RequiredColumn($"sequence_code_{end}");
        int residue = star.Column($"residue_name_{end}"), atom = star.RequiredColumn($"atom_name_{end}");
        return () => new AtomQuery(star.Text(chain), star.Text(code), star.Text(residue), star.Text(atom));
    }
}
