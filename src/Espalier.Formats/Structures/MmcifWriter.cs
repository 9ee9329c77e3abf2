using System.Buffers;
using System.Globalization;
using Espalier.Proteins;

namespace Espalier.Formats.Structures;

/// <summary>Writes mmCIF: one <c>_atom_site</c> loop, in which any name stays one value.</summary>
internal sealed class MmcifWriter(string path, TextWriter text, bool everyDigit) : StructureWriter
{
    private const string Columns =
        "group_PDB id type_symbol label_atom_id label_alt_id label_comp_id label_asym_id label_seq_id "
        + "pdbx_PDB_ins_code Cartn_x Cartn_y Cartn_z occupancy B_iso_or_equiv auth_seq_id auth_asym_id "
        + "pdbx_PDB_model_num";

    private readonly SearchValues<char> plain =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+-*");

    private long models;
    private long serial;

    public override void WriteModel(IEnumerable<Atom> atoms)
    {
        models++;
        ResidueId? previous = null;
        int position = 0;
        foreach (Atom atom in atoms)
        {
            if (atom.Residue.Chain != previous?.Chain)
            {
                position = 1;
            }
            else if (atom.Residue != previous)
            {
                position++;
            }

            previous = atom.Residue;
            WriteAtom(atom, position);
        }
    }

    public override void Finish() => text.WriteLine(serial == 0 ? "data_espalier" : "#");

    private void WriteAtom(in Atom atom, int position)
    {
        serial++;
        if (serial == 1)
        {
            text.WriteLine("data_espalier\n_entry.id espalier\nloop_");
            Array.ForEach(Columns.Split(' '), column => text.WriteLine($"_atom_site.{column}"));
        }

        (string chain, int number, string insertion) = atom.Residue;
        text.Write($"{(atom.IsHetero ? "HETATM" : "ATOM")} {serial} {Quote(ElementOf(atom))} {Quote(atom.Name)} . ");
        text.Write($"{Quote(atom.ResidueName)} {Quote(atom.LabelChain ?? chain)} {position} ");
        text.Write($"{(insertion.Length == 0 ? "?" : Quote(insertion))} ");
        text.Write($"{Format(atom.X)} {Format(atom.Y)} {Format(atom.Z)} 1 0 ");
        text.WriteLine($"{number.ToString(CultureInfo.InvariantCulture)} {Quote(chain)} {models}");
    }

    private string Format(double coordinate) =>
        !double.IsFinite(coordinate) ? throw new IOException($"{path}: cannot write the coordinate {coordinate}")
        : coordinate.ToString(everyDigit ? "R" : "F3", CultureInfo.InvariantCulture);

    private string Quote(string value) => value switch
    {
        [_, ..] when !value.AsSpan().ContainsAnyExcept(plain) => value,
        _ when value.Any(char.IsControl) => throw new IOException($"{path}: cannot write the name '{value}'"),
        _ when !value.Contains('"') => $"\"{value}\"",
        _ when !value.Contains('\'') => $"'{value}'",
        _ => $"\n;{value}\n;\n",
    };
}
