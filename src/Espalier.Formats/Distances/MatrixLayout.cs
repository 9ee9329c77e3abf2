using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

internal enum MatrixShape
{
    Square,
    Lower,
    Upper,
}

/// <summary>How a matrix of distances is written.</summary>
/// <param name="Shape">Which of its cells are there.</param>
/// <param name="HasDiagonal">Whether the rows include their own zero.</param>
/// <param name="HasRowLabels">Whether each row starts with its vertex's id.</param>
/// <param name="FirstRow">The row of the sample at which the cells start.</param>
/// <param name="Width">The number of cells in that row.</param>
internal sealed record MatrixLayout(MatrixShape Shape, bool HasDiagonal, bool HasRowLabels, int FirstRow, int Width)
    : ITableLayout
{
    public int HeaderLine { get; init; }

    /// <summary>The ids of the columns, where the rows name them too and so may come in another order.</summary>
    public string[]? ColumnIds { get; init; }

    /// <summary>The vertex of the first row that is not empty, in a square without labels.</summary>
    public int FirstVertex { get; init; }

    /// <summary>How to tell labels from cells, where blanks both separate the cells and stand in the labels.</summary>
    public SpacedLabels? SpacedLabels { get; init; }

    /// <summary>
    /// Whether an empty row, in a square without labels, stands for a vertex that was never measured. It is only a gap
    /// if the next row has its diagonal where that vertex would have it.
    /// </summary>
    public static bool EmptyRowIsVertex(string cellOfNextRow) =>
        cellOfNextRow.Length == 0 || !(Diagonal.IsMark(cellOfNextRow) || Cells.ValueOf(cellOfNextRow) == 0);

    public Instance Read(TableReader table, Reading reading) => new MatrixReader(table, this, reading).Read();

    public bool Fits(SampleRow row) => row.Filled.Length >= 3 && row.Filled[1..].All(Cells.IsLengthOrUnknown);
}
