using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>
/// Labels with blanks in them, in a matrix whose cells are separated by blanks. A label is the words before the first
/// cell. It takes a number too, as in "Site 2", if other rows start with the same word and a number.
/// </summary>
internal sealed class SpacedLabels
{
    private readonly HashSet<string> numbered;

    public SpacedLabels(List<SampleRow> sample) => numbered =
    [
        .. sample.Select(row => StemOf(row.Fields)).OfType<string>()
            .CountBy(stem => stem).Where(stem => stem.Value > 1).Select(stem => stem.Key),
    ];

    /// <summary>The number of fields, at the start of a row, that make up its label.</summary>
    public int WordsOf(string[] fields) => LeadingNames(fields) + (numbered.Contains(StemOf(fields) ?? "") ? 1 : 0);

    /// <summary>The sample, with each label in one field.</summary>
    public List<SampleRow> Join(TableReader table)
    {
        List<SampleRow> rows = table.Sample.ConvertAll(row => WordsOf(row.Fields) is > 1 and int words
            ? new SampleRow(row.Line, [string.Join(' ', row.Fields[..words]), .. row.Fields[words..]])
            : row);
        for (int r = 0; r + 1 < rows.Count && table.AnnouncedRows is null; r++)
        {
            // Words that hold the next label are a header, and not the empty first row of a triangle.
            if (rows[r].Fields is [string text] && $" {text} ".Contains($" {rows[r + 1][0]} "))
            {
                rows[r] = table.Sample[r];
            }
        }

        return rows;
    }

    /// <summary>The words of a header that are in none of the labels, as one name.</summary>
    public static string Remainder(string[] header, IEnumerable<string> labels)
    {
        string text = $" {string.Join(' ', header)} ";
        foreach (string label in labels.OrderByDescending(label => label.Length))
        {
            int at = text.IndexOf($" {label} ", StringComparison.Ordinal);
            if (at >= 0)
            {
                text = text.Remove(at, label.Length + 1);
            }
        }

        return text.Trim();
    }

    private static int LeadingNames(string[] fields) =>
        Array.FindIndex(fields, 1, cell => !Cells.IsName(cell) || Diagonal.IsMark(cell)) is >= 0 and int first
            ? first
            : fields.Length;

    private static string? StemOf(string[] fields)
    {
        int words = LeadingNames(fields);
        bool isNumbered = Cells.IsName(fields[0]) && words < fields.Length && Cells.IsWhole(fields[words]);
        return isNumbered ? string.Join(' ', fields[..words]) : null;
    }
}
