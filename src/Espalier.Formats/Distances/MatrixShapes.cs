using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>Tells whether a table is a matrix of distances, and at which row that starts.</summary>
internal static class MatrixShapes
{
    private const int MaxTitleRows = 6;

    /// <summary>The layout, or null if the table is no matrix.</summary>
    public static MatrixLayout? Find(TableReader table)
    {
        MatrixLayout? plain = Find(new MatrixSample(table, table.Sample));
        if (table.Delimiter != ' ' || !Cells.IsName(table.Sample[^1][0]))
        {
            return plain;
        }

        var labels = new SpacedLabels(table.Sample);
        MatrixLayout? spaced = Find(new MatrixSample(table, labels.Join(table)));
        bool isSpaced = spaced is { HasRowLabels: true }
            && table.Sample[spaced.FirstRow..].Exists(row => labels.WordsOf(row.Fields) > 1)
            && spaced.FirstRow <= (plain?.FirstRow ?? int.MaxValue);
        return isSpaced ? spaced! with { SpacedLabels = labels } : plain;
    }

    /// <summary>The first row of a symmetric square that was not found to be a matrix, if this is one.</summary>
    public static SampleRow? FindFullDiagonal(TableReader table)
    {
        List<SampleRow> rows =
            Array.TrueForAll(table.Sample[0].Fields, Cells.IsLength) ? table.Sample : table.Sample[1..];
        int skip = rows.Count > 0 && Cells.IsName(rows[0][0]) ? 1 : 0;
        for (int r = 0; r < rows.Count; r++)
        {
            for (int c = 0; c <= r; c++)
            {
                if (rows[r][skip + c] != rows[c][skip + r] || !Cells.IsLength(rows[r][skip + c]))
                {
                    return null;
                }
            }
        }

        return rows.Count >= 3 ? rows[0] : null;
    }

    private static bool IsNumeric(SampleRow row) => Array.FindAll(row.Fields, Cells.IsNumber).Length > 2;

    private static MatrixLayout? Find(MatrixSample matrix)
    {
        List<SampleRow> sample = matrix.Rows;
        var squares = new SquareShapes(matrix);
        var triangles = new TriangleShapes(matrix);
        int start = matrix.Table.AnnouncedRows is null ? 0 : 1;
        for (int first = start; first <= MaxTitleRows && first + 2 <= sample.Count; first++)
        {
            if ((squares.At(first) ?? triangles.At(first) ?? squares.FaultyAt(first)) is MatrixLayout layout)
            {
                SampleRow? above = matrix.Table.Sample.ElementAtOrDefault(layout.FirstRow - 1);
                bool isHeaded = above is not null && matrix.IsHeaderOf(layout.FirstRow, above);
                return isHeaded ? layout with { HeaderLine = above!.Line } : layout;
            }

            // Only titles and one header may come before the cells.
            if (first > 0 && IsNumeric(sample[first - 1]) && IsNumeric(sample[first]))
            {
                break;
            }
        }

        return null;
    }
}
