using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats;

/// <summary>
/// Reads torsion ranges in iTBP's layout. A row <c>i a b c sign value deviation</c> puts the IUPAC torsion i–a–b–c
/// within <c>deviation</c> degrees of sign × value; sign 0 allows both signs. A row whose <c>c</c> is 0 is padding.
/// </summary>
public static class TorsionFile
{
    private const int Columns = 7;
    private const string Layout = "i a b c sign value deviation";

    /// <summary>Reads the ranges for an instance, whose ids the file uses.</summary>
    /// <exception cref="InputException">The file cannot be read, or a row is unsound.</exception>
    public static IReadOnlyList<TorsionRange> Read(
        string path, Instance instance, DecimalMark mark = DecimalMark.Detect)
    {
        ArgumentNullException.ThrowIfNull(instance);
        using var source = TextSource.Open(path);
        return Read(source, instance, mark);
    }

    /// <summary>Reads a stream, which stays open. Messages call it by <paramref name="name"/>.</summary>
    /// <exception cref="InputException">The stream cannot be read, or a row is unsound.</exception>
    public static IReadOnlyList<TorsionRange> Read(
        Stream stream, string name, Instance instance, DecimalMark mark = DecimalMark.Detect)
    {
        ArgumentNullException.ThrowIfNull(instance);
        using var source = TextSource.Over(stream, name);
        return Read(source, instance, mark);
    }

    internal static List<TorsionRange> Read(TextSource source, Instance instance, DecimalMark mark)
    {
        if (instance.Dimension != 3)
        {
            throw source.Error(0, $"torsions need three dimensions, not {instance.Dimension}");
        }

        var table = new TableReader(source);
        var numbers = new NumberReader(table, mark);
        bool hasHeader =
            table.Sample is [{ Filled.Length: Columns } first, ..] && !first.Filled.Any(Cells.IsNumber);
        table.SkipTo(hasHeader ? 1 : 0);
        var ranges = new List<TorsionRange>();
        while (table.TryRead(out Row row))
        {
            if (row.FilledCount < Columns || (row.FilledCount > Columns && row[Columns] is not [(byte)'#', ..]))
            {
                throw table.Error($"expected the {Columns} columns '{Layout}', but there are {row.FilledCount}");
            }

            if (!IsPadding(row, instance))
            {
                ranges.Add(RangeOf(row, table, numbers, instance));
            }
        }

        numbers.Finish();
        return ranges.Count > 0 ? ranges : throw source.Error(0, $"there are no torsions; expected rows of '{Layout}'");
    }

    /// <summary>Where 0 is a vertex, it takes two of them to make a row padding.</summary>
    private static bool IsPadding(Row row, Instance instance) =>
        row[3] is [(byte)'0'] && (instance.IndexOf("0") < 0 || row[2] is [(byte)'0']);

    private static TorsionRange RangeOf(Row row, TableReader table, NumberReader numbers, Instance instance)
    {
        Span<int> vertices = stackalloc int[4];
        for (int i = 0; i < vertices.Length; i++)
        {
            vertices[i] = instance.IndexOf(row.TextOf(i)) is >= 0 and int v
                ? v
                : throw table.Error($"the distances have no vertex {Decoding.Quote(row[i])}");
        }

        double sign = numbers.Read(row[4]);
        double value = numbers.Read(row[5]);
        double deviation = numbers.Read(row[6]);
        if (sign is not (-1 or 0 or 1))
        {
            throw table.Error($"the sign must be -1, 0 or 1, not {Decoding.Quote(row[4])}");
        }

        double angle = sign < 0 ? -value : value;
        var range = new TorsionRange(vertices[0], vertices[1], vertices[2], vertices[3], angle, deviation, sign == 0);
        return range.Flaw(instance.VertexCount) is string need ? throw table.Error($"a torsion needs {need}") : range;
    }
}
