using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

/// <summary>
/// The one place where a file's layout is decided. Each layout says whether the header and the first rows fit it, and
/// its reader then holds every other row to it. Where two fit, the file is refused.
/// </summary>
internal static class LayoutChooser
{
    public static Instance Read(TextSource source, Reading reading)
    {
        DistanceFileOptions options = reading.Options;
        if (options.Columns is not null && options.Layout is not (DistanceLayout.Detect or DistanceLayout.List))
        {
            throw reading.Error(0, "--columns is for a list, and not for the layout that was asked for");
        }

        DistanceLayout asked = options.Columns is null ? options.Layout : DistanceLayout.List;
        if (NpyArray.Recognizes(source))
        {
            return new NpyReader(new NpyArray(source), reading).Read(asked);
        }

        if (asked == DistanceLayout.Contacts || (asked == DistanceLayout.Detect && ContactReader.Recognizes(source)))
        {
            return new ContactReader(source, reading).Read();
        }

        var table = new TableReader(source, new TableDialect
        {
            Separator = options.Separator,
            DecimalMark = options.DecimalMark,
            MarksStartNames = options.HashStartsName,
            MayWrap = asked != DistanceLayout.List,
        });
        RefuseIfEmpty(table, reading);
        ITableLayout layout = asked == DistanceLayout.Detect ? Detect(table, reading) : Demand(asked, table, reading);
        table.SkipTo(layout.FirstRow);
        Instance instance = layout.Read(table, reading);
        new SkippedLines(table, layout, instance, reading).Account();
        return instance;
    }

    private static void RefuseIfEmpty(TableReader table, Reading reading)
    {
        // A title and a header may be all that is left of a table whose rows start with #1, #2 and so on.
        if (table is { IsSampleWhole: true, Sample.Count: <= 2 } && reading.Options.HashStartsName is null)
        {
            List<(SampleRow Row, string? Name)> marked = table.Comments().FindAll(comment =>
                comment.Name is not null && string.Concat(comment.Row.Fields).Any(char.IsAsciiDigit));
            if (marked.Count > table.Sample.Count)
            {
                throw reading.Error(
                    marked[0].Row.Line,
                    $"most rows may be comments, or have names that start with #; {SkippedLines.Remedy}");
            }
        }

        if (table.Sample.Count == 0)
        {
            throw reading.Error(0, "there are no distances");
        }
    }

    private static ITableLayout Demand(DistanceLayout asked, TableReader table, Reading reading) => asked switch
    {
        DistanceLayout.List => ListShapes.Of(table, reading),
        DistanceLayout.Condensed => CondensedLayout.Of(table)
            ?? throw reading.Error(table.Sample[0].Line, "expected one row or one column of numbers"),
        DistanceLayout.Table => CrossTable.Of(table)
            ?? throw reading.Error(table.Sample[0].Line, "expected a header of names, and below it rows of distances"),
        _ => MatrixShapes.Find(table)
            ?? throw reading.Error(table.Sample[0].Line, "expected a triangle, or a square with zeros on its diagonal"),
    };

    private static ITableLayout Detect(TableReader table, Reading reading)
    {
        if (HeaderlessList.OfNumberedRows(table) is ListLayout plain)
        {
            return plain;
        }

        // With zeros all along its diagonal, or with sloping rows, a table is nothing else.
        if (MatrixShapes.Find(table) is MatrixLayout matrix)
        {
            return matrix;
        }

        if (CondensedLayout.Of(table) is { } condensed && condensed.Suits(table))
        {
            return condensed.MayBeList(table)
                ? throw reading.Error(
                    table.Sample[^1].Line,
                    "this may be one distance between two numbered points, or the three sides of a triangle; "
                        + "say which with --layout list or --layout condensed")
                : condensed;
        }

        if (table.Sample.Find(row => ColumnNames.AreOfCoordinates(HeaderNames.Of(row, table.Delimiter))) is { } axes)
        {
            throw reading.Error(axes.Line, OtherFiles.Coordinates);
        }

        if (MatrixShapes.FindFullDiagonal(table) is SampleRow top)
        {
            throw reading.Error(top.Line, MatrixCells.FullDiagonal);
        }

        CrossTable? cross = CrossTable.Of(table);
        return cross?.Compare(table) switch
        {
            null or Likelihood.List => ListShapes.Of(table, reading),
            Likelihood.Table => cross!,
            _ => throw reading.Error(
                table.Sample[cross!.FirstRow - 1].Line,
                "this may be a list with one distance to a row, or a table of the distances from each row to each "
                    + "column; name a list's columns, as in --columns \"i j distance ignore\", or add --layout table"),
        };
    }
}
