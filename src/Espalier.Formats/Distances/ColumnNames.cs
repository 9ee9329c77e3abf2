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
    Unit,
    Sigma,
    Weight,

    /// <summary>Probably the distance, as "slope distance" and "metres" are, unless another column surely is.</summary>
    SomeDistance,

    /// <summary>The distance if no other column can be, as "mean" and "value" are.</summary>
    Value,

    /// <summary>A vertex, as "tag" and "city" are, unless other columns surely are.</summary>
    SomeId,

    /// <summary>A name that says nothing.</summary>
    Unknown,
}

/// <summary>The names that people, and MD-jeep's <c>format</c> lines, give to columns.</summary>
internal static class ColumnNames
{
    /// <summary>What each name says, beside the others. <see cref="ListHeader"/> settles the rest.</summary>
    public static Column[] Interpret(string[] header)
    {
        string[] names = Array.ConvertAll(header, HeaderNames.Normalize);
        Column[] columns = Array.ConvertAll(header, Interpret);
        bool hasFromTo = names.Contains("from") && names.Contains("to");
        for (int i = 0; i < names.Length; i++)
        {
            if (names[i] == "u")
            {
                columns[i] = names.Contains("v") ? Column.Id1 : Column.Upper;
            }
            else if (hasFromTo && columns[i] is Column.Id1 or Column.Id2 && names[i] is not ("from" or "to"))
            {
                columns[i] = Column.Ignored;
            }
        }

        // With no other ids, "atom1, atom2" are the ids.
        return columns.Contains(Column.Id1) || columns.Contains(Column.Id2)
            ? columns
            : Array.ConvertAll(columns, column => column is Column.Name1 or Column.Name2 ? column - 2 : column);
    }

    public static Column Interpret(string name)
    {
        string[] words = HeaderNames.Words(name);
        Column usual = OfUsualName(string.Concat(words));
        return usual == Column.Unknown ? OfWords(words) : usual;
    }

    public static bool IsLength(Column column) => column is Column.Distance or Column.Lower or Column.Upper;

    public static bool IsUsed(Column column) => column is > Column.Ignored and <= Column.Unit;

    /// <summary>Whether the columns name two vertices and a distance, and nothing twice.</summary>
    public static bool Suffice(Column[] columns) =>
        columns.Contains(Column.Id1)
        && columns.Contains(Column.Id2)
        && Array.Exists(columns, IsLength)
        && Array.TrueForAll(columns, column =>
            !IsUsed(column) || Array.IndexOf(columns, column) == Array.LastIndexOf(columns, column));

    /// <summary>Whether a header has two axes and no distance.</summary>
    public static bool AreOfCoordinates(string[] header) =>
        !Array.Exists(header, Cells.IsNumber)
        && AxisNames.AreIn(header)
        && !Array.Exists(
            Interpret(header), column => IsLength(column) || column is Column.SomeDistance or Column.Value);

    public static void RefuseSquares(string[] names, int line, TableReader table)
    {
        if (Array.Find(names, SaysSquared) is string squared)
        {
            throw table.Error(line, $"'{squared}' holds squares; give the distances themselves");
        }
    }

    public static bool SaysSquared(string name) =>
        name.Contains('²')
        || name.EndsWith("^2", StringComparison.Ordinal)
        || HeaderNames.Words(name).Any(word => word is "squared" or "sq" or "sqr" or "sqdist" or "sqeuclidean");

    public static bool SaysRelative(string name) =>
        name.Contains('%')
        || HeaderNames.SplitWords(name).Any(word => word is "ppm" or "percent" or "pct" or "rel" or "relative");

    /// <summary>Whether a deviation is that of something logged beside the distance, as "rssi_std" is.</summary>
    public static bool IsOfSomethingElse(string name) => HeaderNames.Words(name).Any(word =>
        word is "x" or "y" or "z"
        || (IsAsideWord(word) && word is not ("error" or "err" or "uncertainty" or "accuracy" or "precision")));

    private static Column OfUsualName(string name) =>
        name switch
        {
            "i" or "a" or "from" or "source" or "src" or "first" or "row" or "start" or "origin" or "von"
                or "level0" => Column.Id1,
            "j" or "b" or "v" or "to" or "target" or "dst" or "dest" or "destination" or "second" or "col" or "column"
                or "end" or "nach" or "level1" => Column.Id2,
            "d" or "dij" or "dist" or "distance" or "distances" or "length" or "range" => Column.Distance,
            "r" or "value" or "mean" or "median" or "average" or "avg" or "measured" or "observed" or "measurement"
                or "reading" or "observation" => Column.Value,
            "l" or "lb" or "lo" or "low" or "lij" or "dl" or "dmin" or "distmin" or "distancemin" or "mindist"
                or "mindistance" or "lowerbound" or "lowerlimit" => Column.Lower,
            "ub" or "hi" or "high" or "up" or "uij" or "du" or "dmax" or "distmax" or "distancemax" or "maxdist"
                or "maxdistance" or "upperbound" or "upperlimit" => Column.Upper,
            "w" or "wt" or "weight" or "weights" => Column.Weight,
            "stdev" => Column.Sigma,
            "unit" or "units" => Column.Unit,
            "" or "ignore" or "n" or "t" or "no" or "var" or "id" or "index" or "idx" => Column.Ignored,
            [.. string stem, '1' or 'i' or 'a' or 'u'] => OfFirstVertex(stem),
            [.. string stem, '2' or 'j' or 'b' or 'v'] when OfFirstVertex(stem) != Column.Unknown =>
                OfFirstVertex(stem) + 1,
            _ => Column.Unknown,
        };

    private static Column OfFirstVertex(string stem) =>
        stem switch
        {
            "id" or "v" or "n" or "p" or "vertex" or "node" or "point" or "sensor" or "index" or "idx" or "atomid" =>
                Column.Id1,
            "name" or "atom" or "atomname" => Column.Name1,
            "groupname" or "residue" or "resname" or "residuename" or "res" => Column.GroupName1,
            "groupid" or "resnum" or "resid" or "resseq" or "residuenumber" => Column.GroupId1,
            _ => Column.Unknown,
        };

    /// <summary>The most telling word decides: "distance error" is no distance, and "max quality" no bound.</summary>
    private static Column OfWords(string[] words)
    {
        string[] rest = Array.FindAll(words, word => !IsLengthWord(word) && word is not ("bound" or "limit" or "d"));
        return rest switch
        {
            _ when words.Any(IsSigmaWord) => Column.Sigma,
            _ when words.Any(word => word is "unit" or "units") => Column.Unit,
            _ when words.Any(IsAsideWord) => Column.Ignored,
            ["lower" or "min" or "minimum" or "lo" or "low" or "lb"] => Column.Lower,
            ["upper" or "max" or "maximum" or "hi" or "high" or "ub"] => Column.Upper,
            _ when words.Any(IsLengthWord) => Column.SomeDistance,
            [string unit] when LengthUnits.SymbolOf(unit) is not null => Column.SomeDistance,
            ["from" or "source" or "src" or "start" or "origin", string noun] when IsPointWord(noun) => Column.Id1,
            ["to" or "target" or "dst" or "dest" or "end" or "destination", string noun] when IsPointWord(noun) =>
                Column.Id2,
            _ when words.Any(IsPointWord) => Column.SomeId,
            _ => Column.Unknown,
        };
    }

    private static bool IsLengthWord(string word) =>
        word is "length" or "len" or "range" or "separation" or "abstand" or "entfernung" or "strecke" or "afstand"
            or "dist" or ['d', 'i', 's', 't', not ('r' or 'i' or 'o' or 'u'), ..];

    private static bool IsSigmaWord(string word) =>
        word is "sigma" or "σ" or "sd" or "std" or "stddev" or "stdev" or "deviation";

    private static bool IsPointWord(string word) =>
        word is "id" or "name" or "label" or "fid" or "point" or "pt" or "node" or "vertex" or "station" or "tag"
            or "anchor" or "sensor" or "beacon" or "device" or "city" or "town" or "site" or "peg" or "atom" or "item"
            or "sample" or "neighbor" or "neighbour";

    /// <summary>What people log beside a distance.</summary>
    private static bool IsAsideWord(string word) =>
        word is "time" or "timestamp" or "date" or "epoch" or "minutes" or "seconds" or "duration" or "quality"
            or "rssi" or "snr" or "power" or "count" or "note" or "notes" or "comment" or "comments" or "remark"
            or "remarks" or "status" or "type" or "error" or "err" or "uncertainty" or "accuracy" or "precision"
            or "variance" or "tolerance" or "residual" or "confidence" or "probability" or "score" or "azimuth"
            or "bearing" or "angle" or "temperature" or "unnamed";
}
