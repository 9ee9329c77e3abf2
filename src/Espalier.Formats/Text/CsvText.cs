namespace Espalier.Formats.Text;

/// <summary>Names as fields of a CSV file, such that a spreadsheet shows them and never runs them.</summary>
internal static class CsvText
{
    /// <summary>
    /// An apostrophe goes before what could start a formula, and quotes around what could split the field.
    /// </summary>
    public static string Escape(string name)
    {
        foreach (char c in name)
        {
            if (!char.IsAsciiLetterOrDigit(c))
            {
                if (StartsFormula(name))
                {
                    name = "'" + name;
                }

                return name.Any(",;\"#%!/ \t\r\n".Contains) ? $"\"{name.Replace("\"", "\"\"")}\"" : name;
            }
        }

        return name;
    }

    /// <summary>Takes off the apostrophe that <see cref="Escape"/> put on.</summary>
    public static string Unguard(string field) => field is ['\'', ..] && StartsFormula(field) ? field[1..] : field;

    // Apostrophes are looked past, so that a name which starts with one comes back whole.
    private static bool StartsFormula(string name) =>
        name.AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !Numbers.TryParse(name, out int _);
}
