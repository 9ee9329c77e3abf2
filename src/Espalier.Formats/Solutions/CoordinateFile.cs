using System.Text;
using Espalier.Formats.Solutions;
using Espalier.Formats.Structures;
using Espalier.Formats.Text;

namespace Espalier.Formats;

/// <summary>One model or solution of a file of coordinates.</summary>
/// <param name="Embedding">A position for each vertex.</param>
/// <param name="Rounding">
/// The unit of the last decimal that the coordinates were written with; 0 if they are exact.
/// </param>
public readonly record struct StoredEmbedding(Embedding Embedding, double Rounding);

/// <summary>Reads any tool's coordinates for an instance: CSV, XYZ, PDB, mmCIF, bare rows, or MD-jeep's text.</summary>
public static class CoordinateFile
{
    private const double StructureRounding = 1e-3;

    /// <summary>
    /// The coarsest last decimal that is allowed for in a table, in units of the data. Numbers as short as 1.5 were
    /// chosen, not rounded, and allowing for their last digit would let anything pass.
    /// </summary>
    private const double MaxTableRounding = 0.011;

    /// <summary>A structure has its three decimals by convention, so they are allowed for one digit further.</summary>
    private const double MaxStructureRounding = 0.11;

    /// <summary>
    /// Reads the models one by one, from a file, gzipped or not, or from standard input for <c>-</c>.
    /// </summary>
    /// <param name="path">The file. Its content tells its format.</param>
    /// <param name="instance">Every vertex of this must have a position in every model.</param>
    /// <param name="chain">The chain to take from PDB or mmCIF; by default the first whose atoms match.</param>
    /// <param name="mark">The decimal mark, for a table that leaves it in doubt.</param>
    /// <exception cref="InputException">While enumerating: the file is faulty, or is not for this instance.</exception>
    public static IEnumerable<StoredEmbedding> Read(
        string path, Instance instance, string? chain = null, DecimalMark mark = DecimalMark.Detect)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(instance);
        return Read(() => TextSource.Open(path), instance, chain, mark);
    }

    /// <summary>Reads a stream, which stays open. Messages call it by <paramref name="name"/>.</summary>
    /// <exception cref="InputException">While enumerating: it is faulty, or is not for this instance.</exception>
    public static IEnumerable<StoredEmbedding> Read(
        Stream stream, string name, Instance instance, string? chain = null, DecimalMark mark = DecimalMark.Detect)
    {
        ArgumentNullException.ThrowIfNull(instance);
        return Read(() => TextSource.Over(stream, name), instance, chain, mark);
    }

    internal static IEnumerable<StoredEmbedding> Read(
        TextSource source, Instance instance, string? chain, DecimalMark mark)
    {
        double unit = Tolerances.Of(instance).Unit;
        if (IsStructure(source))
        {
            return StructureCoordinates.Read(source, instance, chain)
                .Select(model => model with { Rounding = Math.Min(model.Rounding, StructureRounding) })
                .Select(model => ExactIfCoarser(model, MaxStructureRounding * unit));
        }

        IEnumerable<StoredEmbedding> models = XyzReader.Recognizes(source)
            ? new XyzReader(source, instance).Read()
            : new CoordinateCsvReader(CoordinateCsvReader.TableOf(source, instance), instance, mark, needsIds: false)
                .ReadWithRounding();
        return models.Select(model => ExactIfCoarser(model, MaxTableRounding * unit));
    }

    private static IEnumerable<StoredEmbedding> Read(
        Func<TextSource> open, Instance instance, string? chain, DecimalMark mark)
    {
        using TextSource source = open();
        foreach (StoredEmbedding model in Read(source, instance, chain, mark))
        {
            yield return model;
        }
    }

    private static StoredEmbedding ExactIfCoarser(StoredEmbedding model, double maxRounding) =>
        model.Rounding < maxRounding ? model : model with { Rounding = 0 };

    private static bool IsStructure(TextSource source) =>
        StarReader.Recognizes(source)
        || TextSource.ExtensionOf(source.Name) is ".pdb" or ".ent"
        || Encoding.Latin1.GetString(source.Peek()).Split('\n').Any(line =>
            line.Length > 6 && line[..6] is "ATOM  " or "HETATM" or "HEADER" or "CRYST1");
}
