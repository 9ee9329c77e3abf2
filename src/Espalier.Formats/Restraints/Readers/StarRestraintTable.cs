using Espalier.Formats.Restraints.Drafts;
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
    public static (double? Lower, double? Upper) LimitsOf(
        double? lower, double? upper, double? target, double? error) =>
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
        // Without ids, the alternatives of a distance or a dihedral would pass for requirements.
        if (idColumn == StarReader.Absent && kind != RestraintKind.Rdc)
        {
            throw star.Error($"_{star.Category} has no column with the ids of its restraints");
        }

        Dictionary<string, DraftList> lists = [];
        Dictionary<(string List, string Id), DraftRestraint> byId = [];
        try
        {
            ForEachRow(AddRow);
        }
        catch (InputException error) when (kind == RestraintKind.Rdc && star.IsStopped)
        {
            draft.Warnings.Add(error.Message);
        }

        void AddRow()
        {
            string key = star.Text(listColumn) ?? "";
            string id = kind == RestraintKind.Rdc ? star.Text(idColumn) ?? $"row {rows}" : star.RequiredText(idColumn);
            if (!lists.TryGetValue(key, out DraftList? list))
            {
                list = draft.AddList(lists.Count == 0 ? name : $"{name} ({key})", kind, dialect);
                lists[key] = list;
            }

            if (!byId.TryGetValue((key, id), out DraftRestraint? restraint))
            {
                restraint = new DraftRestraint(id, Place, []);
                byId[(key, id)] = restraint;
                list.Restraints.Add(restraint);
            }

            try
            {
                restraint.Rows.Add(readRow());
            }
            catch (InputException) when (kind == RestraintKind.Rdc)
            {
                // A flaw in the couplings must not keep the distances from being used.
                restraint.Flaw = new Flaw("a value that is no number");
            }
        }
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
