using System.Runtime.CompilerServices;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

/// <summary>Reads a list with one distance to a row. It allocates for each vertex, but not for each row.</summary>
internal sealed class ListReader
{
    /// <summary>What iTBP writes in its ten columns for no upper bound.</summary>
    private const double NoUpperBound = 999;

    private const string NoBoundAdvice =
        "if the fourth column is a weight, a deviation or a quality, add --columns \"i j distance ignore\"";

    private readonly TableReader table;
    private readonly ListLayout layout;
    private readonly Reading reading;
    private readonly EdgeCollector edges;
    private readonly LengthReader lengths;
    private readonly VertexTable vertices;
    private readonly int width;
    private readonly int lower;
    private readonly int upper;
    private readonly int unit;
    private readonly End first;
    private readonly End second;
    private readonly SigmaColumn? sigmas;
    private Tally missing;
    private int loops;

    public ListReader(TableReader table, ListLayout layout, Reading reading)
    {
        this.table = table;
        this.layout = layout;
        this.reading = reading;
        edges = new EdgeCollector(reading, table.EstimatedRows, edgesPerLine: 1)
        {
            AdviceOnBounds = layout.IsByPosition ? $"; {NoBoundAdvice}" : "",
        };
        vertices = new VertexTable(table.EstimatedRows);
        lengths = new LengthReader(table, reading, edges.Rounding);
        width = layout.Columns.Length;
        lower = BoundOr(Column.Lower);
        upper = BoundOr(Column.Upper);
        unit = layout.IndexOf(Column.Unit);
        first = EndOf(0);
        second = EndOf(1);
        DescribeColumns();
        sigmas = SigmaColumn.Choose(reading, layout.HeaderLine);

        int BoundOr(Column bound) => layout.IndexOf(layout.Columns.Contains(bound) ? bound : Column.Distance);

        End EndOf(int end) => new(
            layout.IndexOf(Column.Id1 + end),
            layout.IndexOf(Column.Name1 + end),
            layout.IndexOf(Column.GroupName1 + end),
            layout.IndexOf(Column.GroupId1 + end));
    }

    private NumberReader SigmaNumbers => field ??= new NumberReader(table, reading.Options.DecimalMark);

    public Instance Read()
    {
        LeaveOutUnusedColumns();
        int firstLength = Math.Min(lower < 0 ? upper : lower, upper < 0 ? lower : upper);
        using IDisposable? threads = table.Share(firstLength, Math.Max(lower, upper), reading.Options.Threads);
        while (table.TryRead(out Row row))
        {
            if (row.Count != width)
            {
                CheckWidth(row);
            }

            ReadRow(row);
        }

        lengths.Finish();
        if (sigmas is not null)
        {
            SigmaNumbers.Finish();
            edges.Sigmas = sigmas.Finish();
        }

        reading.LeaveOut(missing, "row", "with no distance");
        if (loops > 0)
        {
            reading.LeftOut.Add($"{Wording.Count(loops, "row")} from a point to itself");
        }

        (VertexIds ids, IReadOnlyList<VertexLabel>? labels, int[] positions) = vertices.Sort();
        Instance instance = edges.ToInstance(ids, labels, positions);
        if (layout.IsByPosition && width == 4 && HasWeightsForUpperBounds(instance.Edges))
        {
            throw reading.Error(
                table.Sample[layout.FirstRow].Line,
                $"the upper bounds are whole numbers far above every lower bound; {NoBoundAdvice}, "
                    + "and for intervals --columns \"i j lower upper\"");
        }

        return instance;
    }

    private static ReadOnlySpan<byte> FieldOf(in Row row, int column) => column < 0 ? default : row[column];

    /// <summary>Intervals that all overlap widely say nothing of a shape, so few would write them.</summary>
    private static bool HasWeightsForUpperBounds(ReadOnlySpan<Edge> edges)
    {
        double leastUpper = double.MaxValue, leastLower = double.MaxValue, greatestLower = 0;
        foreach (ref readonly Edge edge in edges)
        {
            if (edge.IsExact || !double.IsInteger(edge.Upper))
            {
                return false;
            }

            leastUpper = Math.Min(leastUpper, edge.Upper);
            leastLower = Math.Min(leastLower, edge.Lower);
            greatestLower = Math.Max(greatestLower, edge.Lower);
        }

        return edges.Length >= 3 && leastLower > 0 && leastLower < greatestLower && leastUpper >= 1.5 * greatestLower;
    }

    private void DescribeColumns()
    {
        reading.Describe(DistanceLayout.List, "a list");
        for (int column = 0; column < width; column++)
        {
            bool yieldsToBounds = layout.Columns[column] == Column.Distance && column != lower && column != upper;
            Column role = yieldsToBounds ? Column.Ignored : layout.Columns[column];
            string? name = layout.Names?[column] is { Length: > 0 } named ? named : null;
            reading.Columns.Add((role, name));
        }
    }

    private void LeaveOutUnusedColumns()
    {
        for (int column = 0; column < width; column++)
        {
            (Column role, string? name) = reading.Columns[column];
            if (!ColumnNames.IsUsed(role) && column != reading.WeightingColumn && name is not null)
            {
                reading.LeftOut.Add($"the column '{name}'");
                if (reading.Options.Columns is null)
                {
                    string why = SigmaColumn.WhyUnused(reading, column);
                    reading.Warn(layout.HeaderLine, $"the column '{name}' is not used{why}");
                }
            }
        }
    }

    /// <summary>Only notes may be left off the end of a row. If a number is missing, it may be any of them.</summary>
    private void CheckWidth(in Row row)
    {
        bool isWhole = row.FilledCount <= width;
        for (int column = row.Count; column < width; column++)
        {
            isWhole &= layout.Columns[column] == Column.Ignored
                && !table.Sample.Exists(other => Cells.IsLength(other[column]));
        }

        if (!isWhole)
        {
            bool mayBeName = table.Delimiter == ' ' && row.Count > width && Cells.IsName(row.TextOf(2));
            throw table.Error(
                $"this row has {Wording.Count(row.FilledCount, "column")}, not {width}"
                    + (mayBeName ? "; put a name that has blanks in double quotes" : ""));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadRow(in Row row)
    {
        ReadOnlySpan<byte> low = FieldOf(row, lower), high = FieldOf(row, upper);
        bool hasLower = lengths.TryRead(low, out double min, row.ParsedAt(lower)), hasUpper = hasLower;
        double max = min;
        if (!low.SequenceEqual(high))
        {
            hasUpper = lengths.TryRead(high, out max, row.ParsedAt(upper))
                && !(width == 10 && max == NoUpperBound && min < max);
            if (!hasUpper)
            {
                max = double.PositiveInfinity;
            }
        }

        if (!hasLower && !hasUpper)
        {
            SkipMissing(row);
            return;
        }

        if (unit >= 0)
        {
            lengths.TakeUnit(row.TextOf(unit));
        }

        double sigma = sigmas?.Parse(row[sigmas.Index], SigmaNumbers, table.Line) ?? double.NaN;
        if (sigmas?.LeavesOut(sigma, table.Line) == true)
        {
            return;
        }

        int u = SlotOf(row, first), v = SlotOf(row, second);
        if (u == v)
        {
            edges.AddLoop(u, min, table.Line);
            loops++;
        }
        else
        {
            edges.Add(new Edge(u, v, min, max), table.Line);
            sigmas?.Add(sigma, table.Line);
        }
    }

    private void SkipMissing(in Row row)
    {
        // Beside bounds, the distance is not used, and a row that has only that must not be lost.
        int distance = layout.IndexOf(Column.Distance);
        if (distance >= 0 && !Cells.IsUnknown(row[distance]))
        {
            throw table.Error("this row has a distance but no bounds; give both bounds, or choose with --columns");
        }

        if (row[first.Id].SequenceEqual(row[second.Id]) && !row[first.Id].IsEmpty)
        {
            loops++;
        }
        else
        {
            missing.Add(table.Line);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(in Row row, in End end)
    {
        ReadOnlySpan<byte> id = row[end.Id];
        int known = vertices.Count, slot = id.IsEmpty ? -1 : vertices.SlotOf(id);
        if ((uint)slot >= (uint)known)
        {
            Admit(row, end, slot);
        }

        return slot;
    }

    private void Admit(in Row row, in End end, int slot)
    {
        if (slot < 0)
        {
            throw table.Error(
                row[end.Id].IsEmpty
                    ? "the id of a vertex is missing"
                    : $"{Decoding.Quote(row[end.Id])} cannot be an id; "
                        + "if the columns are in another order, name them with --columns, and if these are "
                        + "coordinates, give them to --start or to 'espalier verify'");
        }

        if (first.HasLabel || second.HasLabel)
        {
            vertices.AddLabel(FieldOf(row, end.Name), FieldOf(row, end.GroupName), FieldOf(row, end.GroupId));
        }
    }

    /// <summary>The columns of one of the two vertices; -1 for one that is absent.</summary>
    private readonly record struct End(int Id, int Name, int GroupName, int GroupId)
    {
        public bool HasLabel => Name >= 0 || GroupName >= 0 || GroupId >= 0;
    }
}
