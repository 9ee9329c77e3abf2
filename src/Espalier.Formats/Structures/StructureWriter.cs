using Espalier.Formats.Text;
using Espalier.Proteins;

namespace Espalier.Formats.Structures;

/// <summary>
/// Writes models one by one, so that their number need not be known, and then <see cref="Finish"/>es.
/// </summary>
internal abstract class StructureWriter
{
    /// <summary>Whether a file's extension names a format of structures.</summary>
    public static bool Accepts(string path) => TextSource.ExtensionOf(path) is ".pdb" or ".ent" or ".cif" or ".mmcif";

    /// <summary>
    /// The writer for a file's extension: mmCIF for <c>.cif</c> and <c>.mmcif</c>, and otherwise PDB.
    /// </summary>
    /// <param name="path">The file, which is only named in errors.</param>
    /// <param name="text">Where to write.</param>
    /// <param name="everyDigit">Whether mmCIF keeps all digits of a coordinate, and not three decimals.</param>
    public static StructureWriter For(string path, TextWriter text, bool everyDigit = false) =>
        TextSource.ExtensionOf(path) is ".cif" or ".mmcif"
            ? new MmcifWriter(path, text, everyDigit)
            : new PdbWriter(path, text);

    /// <exception cref="IOException">The format cannot hold one of the atoms.</exception>
    public abstract void WriteModel(IEnumerable<Atom> atoms);

    public abstract void Finish();

    protected static string ElementOf(in Atom atom) => atom.Element ?? ElementOf(atom.Name);

    /// <summary>The name's first letter where that is an element usual in a protein, or X.</summary>
    public static string ElementOf(string atomName) =>
        char.ToUpperInvariant(atomName.FirstOrDefault(char.IsAsciiLetter)) switch
        {
            'H' => "H",
            'C' => "C",
            'N' => "N",
            'O' => "O",
            'S' => "S",
            'P' => "P",
            _ => "X",
        };
}
