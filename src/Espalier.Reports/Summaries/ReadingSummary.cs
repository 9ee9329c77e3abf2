using System.Text.Json;
using Espalier.Formats;
using Espalier.Formats.Distances;

namespace Espalier.Reports.Summaries;

/// <summary>How a file of distances was read, to people and as JSON.</summary>
internal static class ReadingSummary
{
    /// <summary>As in "read as a list of i, j, distance (range_m), in m; left out: the column 'quality'".</summary>
    public static string Sentence(Reading reading)
    {
        string sheet = reading.Sheet is null ? "" : $" from the sheet '{reading.Sheet}'";
        string columns = reading.Columns.Count == 0 ? "" : $" of {Columns(reading)}";
        string unit = reading.Unit is null ? "" : $", in {reading.Unit}";
        string leftOut = reading.LeftOut.Count == 0 ? "" : $"; left out: {string.Join(", ", reading.LeftOut)}";
        return $"read{sheet} as {reading.Description}{columns}{unit}{leftOut}";
    }

    public static void Write(Utf8JsonWriter json, Reading? reading)
    {
        if (reading is null)
        {
            json.WriteNull("input");
            return;
        }

        json.WriteStartObject("input");
        json.WriteString("layout", NameOf(reading.Layout));
        json.WriteString("sheet", reading.Sheet);
        json.WriteObjects("columns", reading.Columns, column =>
        {
            json.WriteString("name", column.Name);
            json.WriteString("role", NameOf(column.Role));
        });
        json.WriteString("unit", reading.Unit);
        json.WriteStrings("left_out", reading.LeftOut);
        json.WriteEndObject();
    }

    /// <summary>The name that <c>--layout</c> takes.</summary>
    public static string NameOf(DistanceLayout layout) => layout switch
    {
        DistanceLayout.List => "list",
        DistanceLayout.Matrix => "matrix",
        DistanceLayout.BoundsMatrix => "bounds-matrix",
        DistanceLayout.Condensed => "condensed",
        DistanceLayout.Table => "table",
        DistanceLayout.Contacts => "contacts",
        _ => "auto",
    };

    /// <summary>A name that <c>--columns</c> takes.</summary>
    private static string NameOf(Column role) => role switch
    {
        Column.Id1 => "i",
        Column.Id2 => "j",
        Column.Name1 => "atom1",
        Column.Name2 => "atom2",
        Column.GroupName1 => "residue1",
        Column.GroupName2 => "residue2",
        Column.GroupId1 => "resnum1",
        Column.GroupId2 => "resnum2",
        Column.Distance => "distance",
        Column.Lower => "lower",
        Column.Upper => "upper",
        Column.Unit => "unit",
        Column.Sigma => "sigma",
        Column.Weight => "weight",
        _ => "ignore",
    };

    /// <summary>Each role, with its column's name where that differs. Unused ones are among what is left out.</summary>
    private static string Columns(Reading reading)
    {
        List<string> parts = [];
        for (int index = 0; index < reading.Columns.Count; index++)
        {
            (Column role, string? name) = reading.Columns[index];
            bool isUsed = ColumnNames.IsUsed(role) || index == reading.WeightingColumn;
            if (name is null || (name == NameOf(role) && isUsed))
            {
                parts.Add(NameOf(role));
            }
            else if (isUsed)
            {
                parts.Add($"{NameOf(role)} ({name})");
            }
        }

        return string.Join(", ", parts);
    }
}
