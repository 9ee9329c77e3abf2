using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>What the readers of NEF and NMR-STAR share: rows that are gathered into restraints by their id.</summary>
internal sealed class StarRestraintTable(TextSource source, StarReader star, Draft draft)
{
    public Place Place => new(source.Name, star.Line);

    /// <summary>Calls <paramref name="read"/> at each row, and makes sure that the loop was whole.</summary>
    public void ForEachRow(Action read)
    {
        while (star.NextRow())
        {
            read();
        }

        if (!star.IsStopped)
        {
            throw star.Error($"the loop of _{star.Category} does not end with stop_; the file may be cut off");
        }
    }

    public void ReadList(string name, RestraintKind kind, Dialect dialect, string idColumn, Func<DraftRow> readRow)
    {
        DraftList list = draft.AddList(name, kind, dialect);
        Dictionary<string, DraftRestraint> byId = [];
        int column = star.RequiredColumn(idColumn);
        ForEachRow(() =>
        {
            string id = star.RequiredText(column);
            if (byId.TryAdd(id, new DraftRestraint(id, Place, [])))
            {
                list.Restraints.Add(byId[id]);
            }

            byId[id].Rows.Add(readRow());
        });
    }

    /// <summary>Counts restraints of a kind that we do not use. A flaw in them is only worth a warning.</summary>
    public void CountList(string name, string idColumn)
    {
        DraftList list = draft.AddList(name, RestraintKind.Other, Dialect.Iupac);
        HashSet<string> ids = [];
        int column = star.Column(idColumn);
        try
        {
            while (star.NextRow())
            {
                if (star.Text(column) is not string id || ids.Add(id))
                {
                    list.Add(Place);
                }
            }
        }
        catch (InputException flaw) when (star.IsStopped)
        {
            draft.Warnings.Add(flaw.Message);
        }
    }
}
