using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>The first rows of a table, with the questions that squares and triangles both ask of them.</summary>
internal sealed class MatrixSample(TableReader table, List<SampleRow> sample)
{
    public TableReader Table => table;

    public List<SampleRow> Rows => sample;

    public Diagonal Diagonal { get; } = new(sample);

    public static bool IsWord(string cell) => Cells.IsName(cell) && !Diagonal.IsMark(cell);

    public static bool HaveFractions(List<SampleRow> rows) =>
        rows.Exists(row => Array.Exists(row.Fields, cell => Cells.IsLength(cell) && !Cells.IsWhole(cell)));

    public static bool Ascend(string[] cells) =>
        cells.All(Cells.IsWhole)
        && cells.Zip(cells[1..]).All(two => Cells.ValueOf(two.First) < Cells.ValueOf(two.Second));

    /// <summary>Whether the edge of a triangle counts up, or ascends in whole numbers among fractions.</summary>
    public static bool MayBeIds(string[] edge, List<SampleRow> rows) =>
        edge.Length > 2
        && Ascend(edge)
        && (Cells.ValueOf(edge[^1]) - Cells.ValueOf(edge[0]) == edge.Length - 1 || HaveFractions(rows));

    /// <summary>A header has a name for each column of the longest row, and may lack the corner.</summary>
    public bool IsHeaderOf(int first, SampleRow row) =>
        row.Filled.Length >= Math.Max(sample[first..].Max(below => below.Filled.Length) - 1, 2)
        && !(table.Delimiter == ' ' && ListHeader.IsProse(row.Fields));

    /// <summary>Whether a row above ends in a distance. One may be a header of whole numbers.</summary>
    public bool HasDataAbove(int first)
    {
        List<SampleRow> above = sample[..first].FindAll(row =>
            row.Filled is [_, _, .., string last] && Cells.IsLength(last) && !ListHeader.IsProse(row.Fields));
        return above.Count > 1 || (above is [SampleRow only] && !IsHeader(only));

        bool IsHeader(SampleRow row) =>
            row == sample[first - 1]
            && row.Filled[1..].All(Cells.CanBeId)
            && IsHeaderOf(first, row)
            && (first < 2 || !IsHeaderOf(first, sample[first - 2]) || table.Delimiter == ' ');
    }

    public InputException EdgeInDoubt(SampleRow row, string edge) => table.Error(
        row.Line, $"the first {edge} may hold ids or distances; write the diagonal of zeros to settle it");
}
