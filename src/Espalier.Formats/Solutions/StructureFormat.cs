using Espalier.Formats.Structures;
using Espalier.Proteins;

namespace Espalier.Formats.Solutions;

/// <summary>PDB or mmCIF, one model to a solution, with the atoms in the order of the vertices.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The stream is the caller's.")]
internal sealed class StructureFormat : ISolutionFormat
{
    private readonly StreamWriter text;
    private readonly StructureWriter writer;
    private readonly Atom[] atoms;

    public StructureFormat(string path, Stream stream, Instance instance)
    {
        text = new StreamWriter(stream, bufferSize: 1 << 14, leaveOpen: true) { NewLine = "\n" };
        writer = StructureWriter.For(path, text, everyDigit: true);
        atoms = VertexAtoms.Of(instance);

        // A name that the format cannot hold is better refused before the search than after it.
        StructureWriter.For(path, TextWriter.Null).WriteModel(atoms);
    }

    public long Capacity => writer is PdbWriter ? PdbWriter.MaxModels : long.MaxValue;

    public int? Decimals => writer is PdbWriter ? PdbWriter.Decimals : null;

    public void Write(Embedding solution) => writer.WriteModel(VertexAtoms.At(atoms, solution));

    public void Finish()
    {
        writer.Finish();
        text.Flush();
    }
}
