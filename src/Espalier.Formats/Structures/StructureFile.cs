using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Proteins;

namespace Espalier.Formats;

/// <summary>Reads and writes PDB and mmCIF files.</summary>
public static class StructureFile
{
    /// <summary>Reads a file, gzipped or not, or standard input for <c>-</c>. Its content tells its format.</summary>
    /// <exception cref="InputException">The file cannot be read, or has no atoms.</exception>
    public static MolecularStructure Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var source = TextSource.Open(path);
        return Read(source);
    }

    /// <summary>Writes mmCIF if the name ends in <c>.cif</c>, and otherwise PDB, with three decimals.</summary>
    /// <exception cref="IOException">
    /// Writing failed, or a PDB column is too narrow. An earlier file is kept.
    /// </exception>
    public static void Write(string path, MolecularStructure structure)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(structure);
        OutputFile.WriteText(path, text => Write(StructureWriter.For(path, text), structure));
    }

    /// <summary>Reads a structure, and shows its coordinates as written to <paramref name="digits"/>.</summary>
    internal static MolecularStructure Read(TextSource source, RoundingDetector? digits = null) =>
        StarReader.Recognizes(source) ? MmcifReader.Read(source, digits) : new PdbReader(source, digits).Read();

    internal static void Write(StructureWriter writer, MolecularStructure structure)
    {
        foreach (IReadOnlyList<Atom> model in structure.Models)
        {
            writer.WriteModel(model);
        }

        writer.Finish();
    }
}
