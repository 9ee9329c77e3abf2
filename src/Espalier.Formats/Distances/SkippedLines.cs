using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>
/// Goes back over the titles and comments of a table once all its vertices are known, so that no row of data is passed
/// over in silence, and none that was commented out is read.
/// </summary>
internal sealed class SkippedLines(TableReader table, ITableLayout layout, Instance instance, Reading reading)
{
    public const string Remedy = "say which with --hash comment or --hash name";

    public void Account()
    {
        AccountForTitles();
        AccountForComments();
        if (table.MarksStartNames && reading.Options.HashStartsName is null)
        {
            AccountForMarkedNames();
        }

        if (table.HasGuessedEncoding)
        {
            reading.Warn(0, "the encoding is not UTF-8, and is taken to be Windows-1252; names may be misspelled");
        }
    }

    private void AccountForTitles()
    {
        Tally titles = default;
        foreach (SampleRow row in table.Sample[..layout.FirstRow])
        {
            if (layout.IsFaultyData(row, instance))
            {
                throw reading.Error(
                    row.Line,
                    "this row names points as the rows below do, but has no distance where they have; "
                        + "mend it, or if it is a title, put # and a blank before it");
            }

            if (row.Line == layout.HeaderLine || (row.Filled is [_] && Cells.IsWhole(row[0])))
            {
                continue;
            }

            titles.Add(row.Line);
            if (layout.Fits(row))
            {
                reading.Warn(row.Line, "skipped as a title, though it has the shape of a row");
            }
        }

        if (titles.Count > 0)
        {
            reading.LeftOut.Add(
                titles.Count == 1 ? $"the title on line {titles.FirstLine}" : $"{titles.Count} lines of title");
        }
    }

    private void AccountForComments()
    {
        Tally rows = default;
        foreach ((SampleRow row, string? name) in table.Comments())
        {
            if (!layout.Fits(row))
            {
                continue;
            }

            if (name is not null && reading.Options.HashStartsName is null && MayBeName(name))
            {
                throw reading.Error(row.Line, $"this may be a comment, or a row for a point named '{name}'; {Remedy}");
            }

            rows.Add(row.Line);
        }

        reading.LeaveOut(rows, "row", table.HasMoreComments ? "or more commented out" : "commented out");
    }

    /// <summary>#A is A commented out, if there is such a point; and among numbers, so is #5.</summary>
    private bool MayBeName(string name) =>
        instance.IndexOf(name) >= 0 || (!instance.VertexIds.AreNumbers && instance.IndexOf(name[1..]) < 0);

    private void AccountForMarkedNames()
    {
        string[] marked = [.. instance.Ids.Where(id => id is ['#' or '%' or '!', _, ..])];
        if (Array.Find(marked, id => instance.IndexOf(id[1..]) >= 0) is string twin)
        {
            throw reading.Error(
                0, $"'{twin}' may be a point of its own, or a row for '{twin[1..]}' made a comment; {Remedy}");
        }

        if (marked.Length > 0)
        {
            reading.Warn(
                0,
                $"points have names such as '{marked[0]}', so rows that start so are read as data; "
                    + "a comment needs a blank after its mark");
        }
    }
}
