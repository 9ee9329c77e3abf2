using Espalier.Formats.Text;
using Espalier.Proteins;

namespace Espalier.Formats.Structures;

/// <summary>Reads the first <c>_atom_site</c> table of an mmCIF file, with the author's chains and numbers.</summary>
internal static class MmcifReader
{
    public static MolecularStructure Read(TextSource source, RoundingDetector? digits)
    {
        var star = new StarReader(source);
        while (star.NextTable())
        {
            if (star.Category == "atom_site")
            {
                return ReadAtoms(star, source, digits);
            }
        }

        throw source.Error(0, "there are no atoms here: the file has no _atom_site table");
    }

    /// <summary>Reads the current table, which is <c>_atom_site</c>.</summary>
    public static MolecularStructure ReadAtoms(StarReader star, TextSource source, RoundingDetector? digits)
    {
        var models = new ModelCollector(source);
        int x = star.RequiredColumn("Cartn_x"), y = star.RequiredColumn("Cartn_y"), z = star.RequiredColumn("Cartn_z");
        int name = star.RequiredColumn("label_atom_id", "auth_atom_id");
        int residueName = star.RequiredColumn("label_comp_id", "auth_comp_id");
        int authorChain = star.Column("auth_asym_id"), labelChain = star.Column("label_asym_id");
        int number = star.RequiredColumn("auth_seq_id", "label_seq_id"), labelNumber = star.Column("label_seq_id");
        int insertion = star.Column("pdbx_PDB_ins_code"), location = star.Column("label_alt_id");
        int model = star.Column("pdbx_PDB_model_num"), group = star.Column("group_PDB");
        int element = star.Column("type_symbol");
        bool hasAuthorChains = false;
        while (star.NextRow())
        {
            string? chain = star.Text(authorChain), label = star.Text(labelChain);
            hasAuthorChains |= chain is not null;
            var residue = new ResidueId(
                chain ?? label ?? "",
                ResidueNumber(star, star.Text(number) ?? star.Text(labelNumber)),
                star.Text(insertion) ?? "");
            var atom = new Atom(
                residue,
                star.Text(residueName) ?? "",
                star.Text(name) ?? "",
                Coordinate(x),
                Coordinate(y),
                Coordinate(z))
            {
                Element = star.Text(element)?.ToUpperInvariant(),
                IsHetero = star.Text(group) == "HETATM",
                LabelChain = label,
            };
            models.Add(star.Text(model) ?? "", atom, star.Text(location) ?? "", star.Line);
        }

        return models.ToStructure(usesLabelChains: !hasAuthorChains);

        double Coordinate(int column)
        {
            double value = star.RequiredNumber(column);
            digits?.ObserveCoordinate(star.Digits(column), value);
            return value;
        }
    }

    /// <summary>Without the author's columns, waters and ligands have no number, and get 0.</summary>
    private static int ResidueNumber(StarReader star, string? text) =>
        Numbers.TryParse(text ?? "0", out int number) ? number : throw star.Error($"'{text}' is not a residue number");
}
