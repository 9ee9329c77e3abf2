using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>What the readers of NEF and NMR-STAR share: rows that are gathered into restraints by their id.</summary>
internal sealed class StarRestraintTable(TextSource source, StarReader star, Draft draft)
{
    private const int MaxRows = 1_000_000;

    private int rows;

    public Place Place => new(source.Name, star.Line);

    /// <summary>The limits of a row. One that has none allows its target, to within its uncertainty.</summary>
    public static (double? Lower, double? Upper) LimitsOf(double? lower, double? upper, double? target, double? error) =>
        lower is null && upper is null ? (target - (error ?? 0), target + (error ?? 0)) : (lower, upper);

    /// <summary>Calls <paramref name="read"/> at each row, and makes sure that the loop was whole.</summary>
    public void ForEachRow(Action read)
    {
        while (NextRow())
        {
            read();
        }

        // CIF has neither frames nor stop_.
        if (!star.IsStopped && star.Frame.Length > 0)
        {
            throw star.Error($"the loop of _{star.Category} does not end with stop_; the file may be cut off");
        }
    }

    /// <summary>Reads a table into one list, or into one for each value of <paramref name="listColumn"/>.</summary>
    public void ReadList(
        string name, RestraintKind kind, Dialect dialect, int idColumn, int listColumn, Func<DraftRow> readRow)
    {
        Dictionary<string, DraftList> lists = [];
        Dictionary<(string List, string Id), DraftRestraint> byId = [];
        ForEachRow(() =>
        {
            string list = star.Text(listColumn) ?? "", id = star.Text(idColumn) ?? $"row {rows}";
            if (!lists.ContainsKey(list))
            {
                lists[list] = draft.AddList(lists.Count == 0 ? name : $"{name} ({list})", kind, dialect);
            }

            if (byId.TryAdd((list, id), new DraftRestraint(id, Place, [])))
            {
                lists[list].Restraints.Add(byId[(list, id)]);
            }

            byId[(list, id)].Rows.Add(readRow());
        });
    }

    /// <summary>Counts restraints of a kind that we do not use. A flaw in them is only worth a warning.</summary>
    public void CountList(string name, int idColumn, Flaw? flaw = null)
    {
        DraftList list = draft.AddList(name, RestraintKind.Other, Dialect.Iupac);
        HashSet<string> ids = [];
        try
        {
            while (NextRow())
            {
                if (star.Text(idColumn) is not string id || ids.Add(id))
                {
                    list.Restraints.Add(new DraftRestraint("", Place, []) { Flaw = flaw });
                }
            }
        }
        catch (InputException error) when (star.IsStopped)
        {
            draft.Warnings.Add(error.Message);
        }
    }

    private bool NextRow() => star.NextRow()
        && (++rows <= MaxRows ? true : throw star.Error($"there are more than the limit of {MaxRows} rows"));
}
