using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>What a column of a distance list holds. Each role of the second vertex follows that of the first.</summary>
internal enum Column
{
    Ignored,
    Id1,
    Id2,
    Name1,
    Name2,
    GroupName1,
    GroupName2,
    GroupId1,
    GroupId2,
    Distance,
    Lower,
    Upper,
}

/// <summary>The names that people, and MD-jeep's <c>format</c> lines, give to columns.</summary>
internal static class ColumnNames
{
    public static Column[] Interpret(string[] header)
    {
        string[] names = Array.ConvertAll(header, HeaderNames.Normalize);
        Column[] columns = Array.ConvertAll(names, Interpret);
        for (int i = 0; i < names.Length; i++)
        {
            if (names[i] == "u")
            {
                columns[i] = names.Contains("v") ? Column.Id1 : Column.Upper;
            }
        }

        // With no other ids, "atom1, atom2" are the ids.
        return columns.Contains(Column.Id1) || columns.Contains(Column.Id2)
            ? columns
            : Array.ConvertAll(columns, column => column is Column.Name1 or Column.Name2 ? column - 2 : column);
    }

    /// <summary>Whether the columns name two vertices and a distance, and nothing twice.</summary>
    public static bool Suffice(Column[] columns) =>
        columns.Contains(Column.Id1)
        && columns.Contains(Column.Id2)
        && Array.Exists(columns, column => column >= Column.Distance)
        && Array.TrueForAll(columns, column =>
            column == Column.Ignored || Array.IndexOf(columns, column) == Array.LastIndexOf(columns, column));

    private static Column Interpret(string name) =>
        name switch
        {
            "i" or "a" or "from" or "source" or "src" or "first" or "row" or "start" => Column.Id1,
            "j" or "b" or "v" or "to" or "target" or "dst" or "dest" or "destination" or "second" or "col" or "column"
                or "end" => Column.Id2,
            "d" or "dij" or "r" or "length" or "range" or "weight" or "value" => Column.Distance,
            "l" or "lb" or "lo" or "low" or "lij" or "dl" or "dmin" or "distmin" or "distancemin" => Column.Lower,
            "ub" or "hi" or "high" or "up" or "uij" or "du" or "dmax" or "distmax" or "distancemax" => Column.Upper,
            _ when Starts(name, "lower") || Starts(name, "min") => Column.Lower,
            _ when Starts(name, "upper") || Starts(name, "max") => Column.Upper,
            _ when Starts(name, "dist") => Column.Distance,
            [.. string stem, '1' or 'i' or 'a' or 'u'] => OfFirstVertex(stem),
            [.. string stem, '2' or 'j' or 'b' or 'v'] when OfFirstVertex(stem) != Column.Ignored =>
                OfFirstVertex(stem) + 1,
            _ => Column.Ignored,
        };

    private static Column OfFirstVertex(string stem) =>
        stem switch
        {
            "id" or "v" or "n" or "p" or "vertex" or "node" or "point" or "sensor" or "index" or "idx" or "atomid" =>
                Column.Id1,
            "name" or "atom" or "atomname" => Column.Name1,
            "groupname" or "residue" or "resname" or "residuename" or "res" => Column.GroupName1,
            "groupid" or "resnum" or "resid" or "resseq" or "residuenumber" => Column.GroupId1,
            _ => Column.Ignored,
        };

    private static bool Starts(string name, string prefix) => name.StartsWith(prefix, StringComparison.Ordinal);
}
