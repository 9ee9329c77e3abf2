namespace Espalier.Formats.Tables;

/// <summary>The names that people give to columns of coordinates.</summary>
internal static class AxisNames
{
    /// <summary>The column of an axis, counted from 0; -1 if the header has none.</summary>
    public static int ColumnOf(string[] header, int axis)
    {
        string[] names = Array.ConvertAll(header, Bare);
        string[] spellings = axis switch
        {
            0 => ["x1", "x", "easting", "east", "e"],
            1 => ["x2", "y", "northing", "north", "n"],
            2 => ["x3", "z", "elevation", "elev", "height", "altitude", "alt", "up", "h"],
            _ => [$"x{axis + 1}"],
        };
        return spellings.Select(spelling => Array.IndexOf(names, spelling)).FirstOrDefault(column => column >= 0, -1);
    }

    /// <summary>Whether a header names two axes, or longitude and latitude.</summary>
    public static bool AreIn(string[] header)
    {
        // R calls any columns X1, X2 and so on, and E and N may be points.
        int first = ColumnOf(header, 0);
        return AreDegrees(header) || (first >= 0 && header[first] is not ("X1" or "E") && ColumnOf(header, 1) >= 0);
    }

    public static bool AreDegrees(string[] header)
    {
        string[] names = Array.ConvertAll(header, Bare);
        return names.Any(name => name is "lat" or "latitude")
            && names.Any(name => name is "lon" or "long" or "lng" or "longitude");
    }

    /// <summary>The x of "pos_x", "X coordinate" or "x (m)".</summary>
    private static string Bare(string name) => string.Concat(HeaderNames.Words(name).Where(word =>
        word is not ("pos" or "position" or "coord" or "coordinate" or "loc" or "point" or "anchor" or "utm" or "gps"
            or "deg" or "degrees")));
}
