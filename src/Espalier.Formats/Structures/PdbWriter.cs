using Espalier.Proteins;
using static System.FormattableString;

namespace Espalier.Formats.Structures;

/// <summary>Writes PDB, and refuses whatever would overflow one of its columns.</summary>
internal sealed class PdbWriter(string path, TextWriter text) : StructureWriter
{
    public const int MaxModels = 9999;
    public const int Decimals = 3;

    private int models;

    public override void WriteModel(IEnumerable<Atom> atoms)
    {
        models++;
        if (models > MaxModels)
        {
            throw Overflow($"over {MaxModels} models");
        }

        text.WriteLine($"MODEL     {models,4}");
        int serial = 0;
        Atom? previous = null;
        foreach (Atom atom in atoms)
        {
            if (previous is { IsHetero: false } last && last.Residue.Chain != atom.Residue.Chain)
            {
                text.WriteLine("TER   ");
            }

            WriteAtom(atom, ++serial);
            previous = atom;
        }

        text.WriteLine(previous is { IsHetero: false } ? "TER   \nENDMDL" : "ENDMDL");
    }

    // Biopython knows TER and END only by all six of their columns.
    public override void Finish() => text.WriteLine("END   ");

    private void WriteAtom(in Atom atom, int serial)
    {
        (string chain, int number, string insertion) = atom.Residue;
        string element = Field(ElementOf(atom), 2, "element");
        string name = Field(atom.Name, 4, "atom name");

        // The element takes the first two columns of a name, which is how CA tells carbon from calcium.
        if (name.Length < 4 && element.Length < 2)
        {
            name = " " + name;
        }

        text.Write(atom.IsHetero ? "HETATM" : "ATOM  ");
        text.Write(Hybrid36.Encode(serial, 5) ?? throw Overflow("so many atoms"));
        text.Write($" {name,-4} {Field(atom.ResidueName, 3, "residue name"),3} {Field(chain, 1, "chain name"),1}");
        text.Write($"{Field(Invariant($"{number}"), 4, "residue number"),4}");
        text.Write($"{Field(insertion, 1, "insertion code"),1}   ");
        text.WriteLine($"{Field(atom.X),8}{Field(atom.Y),8}{Field(atom.Z),8}  1.00  0.00          {element,2}  ");
    }

    private string Field(double coordinate) =>
        double.IsFinite(coordinate)
            ? Field(Invariant($"{coordinate:F3}"), 8, "coordinate")
            : throw Overflow($"the coordinate {coordinate}");

    private string Field(string value, int width, string what) =>
        value.Length <= width && !value.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? value
            : throw Overflow($"the {what} '{value}'");

    private IOException Overflow(string what) =>
        new($"{path}: cannot write: the PDB format has no room for {what}; write a .cif file instead");
}
