using Espalier.Formats.Tables;
using static Espalier.Formats.Distances.Column;

namespace Espalier.Formats.Distances;

/// <summary>The columns of a distance list, and the row of the sample at which its data start.</summary>
internal sealed record ListLayout(Column[] Columns, int FirstRow) : ITableLayout
{
    public int HeaderLine { get; init; }

    /// <summary>The names in the header, if it has as many as there are columns.</summary>
    public string[]? Names { get; init; }

    /// <summary>Whether only the number of columns tells what they are.</summary>
    public bool IsByPosition { get; init; }

    /// <summary>Whether the header names the distance, and so is no row with a slip in it.</summary>
    public bool IsHeaderSure { get; init; }

    public int IndexOf(Column column) => Array.IndexOf(Columns, column);

    public Instance Read(TableReader table, Reading reading) => new ListReader(table, this, reading).Read();

    public bool Fits(SampleRow row) =>
        row.Fields.Length > Array.FindLastIndex(Columns, column => column != Ignored)
        && row.Filled.Length <= Columns.Length
        && Cells.CanBeId(row[IndexOf(Id1)])
        && Cells.CanBeId(row[IndexOf(Id2)])
        && Cells.IsLength(row[Array.FindIndex(Columns, ColumnNames.IsLength)])
        && !ListHeader.IsProse(row.Fields);

    public bool IsFaultyData(SampleRow row, Instance instance)
    {
        if ((row.Line == HeaderLine && IsHeaderSure) || row.Filled.Length < 2)
        {
            return false;
        }

        // A title may start with the A that is also a point, or with a number.
        int known = (IsVertex(Id1) ? 1 : 0) + (IsVertex(Id2) ? 1 : 0);
        bool hasDigits = row.Filled[1..].Any(cell => cell is [>= '0' and <= '9', ..]);
        bool isLikeRow = row.Filled.Length <= Columns.Length + 1 && !ListHeader.IsProse(row.Fields);
        return known == 2 || (known == 1 && hasDigits && isLikeRow && !instance.VertexIds.AreNumbers);

        bool IsVertex(Column id) => instance.IndexOf(row[IndexOf(id)]) >= 0;
    }
}
