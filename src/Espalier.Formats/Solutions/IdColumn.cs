using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>
/// Finds the column of a table of positions that names the vertices. Missing it would take the rows in order, and pass
/// rows that are swapped; so it is known by its values as well as by its header.
/// </summary>
/// <param name="Index">Its place in the table.</param>
/// <param name="Header">Its normalized header.</param>
/// <param name="Values">Its first few values, all of one solution.</param>
internal sealed record IdColumn(int Index, string Header, string[] Values)
{
    /// <summary>The usual headers, the most telling first.</summary>
    private static readonly string[] UsualHeaders =
        ["id", "vertex", "node", "point", "sensor", "station", "anchor", "name", "label"];

    private int Rank => Array.IndexOf(UsualHeaders, Header) is >= 0 and int rank ? rank : UsualHeaders.Length;

    /// <summary>Whether the header says so, as "Point ID" and "node_name" do too.</summary>
    private bool IsUsual =>
        UsualHeaders.Any(noun => Header == noun || Header == noun + "id" || Header == noun + "name");

    /// <summary>The index of the column among the candidates, or -1 if the rows are the vertices in order.</summary>
    public static int Find(
        IEnumerable<int> candidates, string[] headers, List<SampleRow> rows, Instance instance, bool isNeeded)
    {
        IdColumn[] columns =
        [
            .. candidates
                .Select(index => new IdColumn(index, headers[index], ValuesOf(index, rows, instance.VertexCount)))
                .OrderBy(column => column.Rank),
        ];

        // A usual column that names no vertex is still taken, last, so that its first row is an error.
        IdColumn? found = Array.Find(columns, column => column.IsUsual && column.NamesSomeVertex(instance))
            ?? Array.Find(columns, column => column.HoldsIds(instance))
            ?? Array.Find(columns, column => isNeeded && column.HoldsSomeIds(instance))
            ?? Array.Find(columns, column => column.IsUsual && column.MayHoldIds(instance));
        return found?.Index ?? -1;
    }

    private static string[] ValuesOf(int index, List<SampleRow> rows, int vertexCount) =>
        [.. rows.Take(vertexCount).Select(row => CsvText.Unguard(row.Fields.ElementAtOrDefault(index) ?? ""))];

    private bool NamesSomeVertex(Instance instance) => Values.Any(value => instance.IndexOf(value) >= 0);

    /// <summary>Under any other header, a few numbers or element symbols could be ids by chance.</summary>
    private bool HoldsIds(Instance instance)
    {
        int matches = Values.Distinct().Count(value => instance.IndexOf(value) >= 0);
        return instance.VertexIds.AreNumbers ? matches > 0 && matches == Values.Length : 2 * matches > Values.Length;
    }

    /// <summary>Most anchors of a file may have no distance.</summary>
    private bool HoldsSomeIds(Instance instance) => NamesSomeVertex(instance) && Values.All(Cells.IsName);

    /// <summary>Beside numbered vertices, words under "name" are only labels, such as the names of atoms.</summary>
    private bool MayHoldIds(Instance instance) =>
        Header == "id" || !instance.VertexIds.AreNumbers || Values.All(Cells.IsNumber);
}
