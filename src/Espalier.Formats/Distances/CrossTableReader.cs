using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>Reads a <see cref="CrossTable"/>. Its columns are the first vertices, and its rows the others.</summary>
internal sealed class CrossTableReader(TableReader table, CrossTable layout, Reading reading)
{
    private readonly MatrixCells cells = new(reading, table.EstimatedRows * layout.Names.Length);
    private readonly string[] columnIds = Array.ConvertAll(layout.Names, IdOf);
    private readonly Dictionary<string, int> slots = [];
    private readonly HashSet<string> rowLabels = [];
    private Tally missing;
    private Tally emptyRows;
    private Tally summaries;

    public Instance Read()
    {
        reading.Describe(DistanceLayout.Table, "a table of the distances from each row to each column");
        int[] columns = ChooseColumns();
        var lengths = new LengthReader(table, reading, cells.Edges.Rounding);
        while (table.TryRead(out Row row))
        {
            if (row.Count < layout.Names.Length || row.FilledCount > layout.Names.Length)
            {
                throw table.Error($"this row has {Wording.Count(row.Count, "column")}, not {layout.Names.Length}");
            }

            if (rowLabels.Count >= Limits.MaxVertices)
            {
                throw table.Error($"there are more than {Limits.MaxVertices:N0} vertices");
            }

            ReadRow(row, columns, lengths);
        }

        lengths.Finish();
        if (!layout.HasRowLabels && rowLabels.Count == columns.Length && reading.Options.Layout != DistanceLayout.Table)
        {
            throw reading.Error(layout.HeaderLine, MatrixCells.FullDiagonal);
        }

        reading.LeaveOut(missing, "cell", "with no distance");
        reading.LeaveOut(emptyRows, "row", "with no distance at all");
        reading.LeaveOut(summaries, "row", "of totals or means");
        return ToInstance(columns);
    }

    private int[] ChooseColumns()
    {
        List<int> columns = [];
        for (int column = layout.Skip; column < layout.Names.Length; column++)
        {
            string name = layout.Names[column];
            if (CrossTable.IsAside(name))
            {
                reading.LeftOut.Add($"the column '{name}'");
                reading.Warn(layout.HeaderLine, $"the column '{name}' is not used");
                continue;
            }

            string? unit = name.AsSpan().ContainsAny('(', '[') ? HeaderNames.UnitOf(name) : null;
            if (unit is not null && (reading.Unit ??= unit) != unit)
            {
                throw reading.Error(layout.HeaderLine, $"the columns are in {reading.Unit} and {unit}; use one unit");
            }

            columns.Add(column);
        }

        return [.. columns];
    }

    private static string IdOf(string name)
    {
        int bracket = name.AsSpan().IndexOfAny('(', '[');
        return bracket > 0 && HeaderNames.UnitOf(name) is not null ? name[..bracket].Trim() : name;
    }

    private void ReadRow(Row row, int[] columns, LengthReader lengths)
    {
        string label = layout.HasRowLabels ? row.TextOf(0) : $"{rowLabels.Count + 1}";
        if (label.Length == 0 || (!rowLabels.Add(label) && !reading.Options.IsForFit))
        {
            throw table.Error(label.Length == 0
                ? "the name of this row is missing"
                : $"two rows are named '{label}'; name each position differently, or if both are readings of one, "
                    + "use 'espalier solve --best-fit'");
        }

        if (CrossTable.IsSummary(label))
        {
            summaries.Add(table.Line);
            return;
        }

        bool isHeard = false;
        foreach (int column in columns)
        {
            if (lengths.TryRead(row[column], out double length))
            {
                isHeard = true;
                cells.Add(SlotOf(label), SlotOf(columnIds[column]), length, table.Line);
            }
            else
            {
                missing.Add(table.Line);
            }
        }

        if (!isHeard)
        {
            emptyRows.Add(table.Line);
        }
    }

    private int SlotOf(string id)
    {
        slots.TryAdd(id, slots.Count);
        return slots[id];
    }

    private Instance ToInstance(int[] columns)
    {
        string[] heard = [.. columns.Select(column => columnIds[column]).Where(slots.ContainsKey)];
        string[] ids = [.. heard.Union(slots.OrderBy(slot => slot.Value).Select(slot => slot.Key))];
        var positions = new int[ids.Length];
        for (int position = 0; position < ids.Length; position++)
        {
            positions[slots[ids[position]]] = position;
        }

        return cells.ToInstance(VertexIds.FromNames(ids), positions);
    }
}
