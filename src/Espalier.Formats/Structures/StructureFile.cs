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

    /// <summary>Reads a stream, which stays open. Messages call it by <paramref name="name"/>.</summary>
    /// <exception cref="InputException">The stream cannot be read, or has no atoms.</exception>
    public static MolecularStructure Read(Stream stream, string name)
    {
        using var source = TextSource.Over(stream, name);
        return Read(source);
    }

    /// <summary>Writes mmCIF if the name ends in <c>.cif</c>, and otherwise PDB, with three decimals.</summary>
    /// <exception cref="IOException">
    /// Writing failed, or a PDB column is too narrow. An earlier file is kept.
    /// </exception>
    public static void Write(string path, MolecularStructure structure)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var file = new OutputFile(path);
        Write(file, path, structure);
        file.Commit();
    }

    /// <summary>Writes to a stream, which stays open, what a file called <paramref name="name"/> would hold.</summary>
    /// <exception cref="IOException">Writing failed, or a PDB column is too narrow.</exception>
    public static void Write(Stream stream, string name, MolecularStructure structure)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(structure);
        var text = new StreamWriter(stream, bufferSize: 1 << 14, leaveOpen: true) { NewLine = "\n" };
        Write(StructureWriter.For(name, text), structure);
        text.Flush();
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
