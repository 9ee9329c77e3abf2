using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>Tells from a few lines what separates their fields.</summary>
internal static class Delimiters
{
    /// <summary>A splitter that suits the lines.</summary>
    public static FieldSplitter Detect(List<byte[]> lines, DecimalMark mark)
    {
        char delimiter = DelimiterOf(lines);
        bool isOneColumn = delimiter == ',' && mark == DecimalMark.Comma && lines.Skip(1).All(line => IsNumber(line));
        return delimiter == ' ' && NamesHaveBlanks(lines)
            ? new FieldSplitter('\t') { GapsAreTabs = true }
            : new FieldSplitter(isOneColumn ? ' ' : delimiter);
    }

    /// <summary>
    /// The first candidate that sets numbers apart in most lines, or else a space, for runs of blanks.
    /// </summary>
    private static char DelimiterOf(List<byte[]> lines)
    {
        foreach (char candidate in ";\t|,")
        {
            var splitter = new FieldSplitter(candidate);
            int votes = 0;
            foreach (byte[] line in lines)
            {
                votes += line.Contains((byte)candidate) && Separates(splitter, line) ? 1 : 0;
            }

            if (votes > 0 && 3 * votes >= lines.Count && !(candidate == '\t' && TabsOnlyAlign(lines)))
            {
                return candidate;
            }
        }

        // With no numbers to go by, the table is faulty, and its header tells best what is missing.
        return lines.Count > 0 && !lines.Exists(line => line.Contains((byte)' '))
            ? ";|,".FirstOrDefault(candidate => lines.TrueForAll(line => line.Contains((byte)candidate)), ' ')
            : ' ';
    }

    private static bool Separates(FieldSplitter splitter, ReadOnlySpan<byte> line)
    {
        // In "1 2 1,5 2,5" the commas are decimal marks, and in "1 2⇥1.5" the tab is just another blank.
        var blanks = new FieldSplitter(' ');
        if (splitter.Delimiter == ',' && blanks.Split(line) is { Count: >= 3 } words && HasOnlyDecimalCommas(words))
        {
            return false;
        }

        Row row = splitter.Split(line);
        bool hasNumber = false;
        for (int i = 0; i < row.Count; i++)
        {
            hasNumber = hasNumber || IsNumber(row[i]) || Cells.ValueOf(row.TextOf(i)) is not null;
            if (splitter.Delimiter == '\t'
                && blanks.Split(row[i]) is { Count: > 1 } parts
                && IsNumber(parts[0])
                && IsNumber(parts[1])
                && parts[1].Length != 3)
            {
                return false;
            }
        }

        return hasNumber && row.Count > 1;
    }

    /// <summary>Whether this is a list padded with extra tabs, and not a table with empty cells.</summary>
    private static bool TabsOnlyAlign(List<byte[]> lines)
    {
        FieldSplitter tabs = new('\t'), blanks = new(' ');
        int words = blanks.Split(lines[^1]).Count, cells = tabs.Split(lines[^1]).Count;
        return words >= 3
            && cells <= 2 * words
            && !HasEmptyDiagonal(lines, tabs)
            && lines.TrueForAll(line => blanks.Split(line).Count == words)
            && lines.Exists(line => line.AsSpan().Trim((byte)'\t').IndexOf("\t\t"u8) >= 0);
    }

    private static bool HasEmptyDiagonal(List<byte[]> lines, FieldSplitter tabs)
    {
        List<string[]> rows = lines.ConvertAll(line => tabs.Split(line).ToArray());
        return rows.Count > 2 && rows[^2..].TrueForAll(row => row.Length == rows[^3].Length)
            && Array.IndexOf(rows[^1], "") == Array.IndexOf(rows[^2], "") + 1;
    }

    /// <summary>
    /// Whether this is a list with two or more blanks between its columns, and single blanks in names.
    /// </summary>
    private static bool NamesHaveBlanks(List<byte[]> lines)
    {
        if (lines.Count == 0 || lines[^1].AsSpan().TrimStart((byte)' ') is [>= (byte)'0' and <= (byte)'9', ..])
        {
            return false;
        }

        var gaps = new FieldSplitter('\t') { GapsAreTabs = true };
        List<string[]> rows = lines.ConvertAll(line => gaps.Split(line).ToArray());
        rows.RemoveAll(row => !Array.Exists(row, Cells.IsLength));
        return rows.TrueForAll(row => row.Length >= 3 && row.Length == rows[0].Length && Cells.IsName(row[1]))
            && rows.Exists(row => row[0].Contains(' ') || row[1].Contains(' '))
            && !rows.Exists(row => Array.Exists(row, HasTwoValues));

        static bool HasTwoValues(string field) => field.Split(' ') is [string first, _, ..] words
            && !Cells.IsLength(field)
            && (Cells.IsNumber(first) || !Cells.CanBeId(words[^1]));
    }

    private static bool HasOnlyDecimalCommas(Row words)
    {
        for (int i = 0; i < words.Count; i++)
        {
            if (words[i].Contains((byte)',') && (words[i][0] == ',' || words[i][^1] == ',' || !IsNumber(words[i])))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsNumber(ReadOnlySpan<byte> field) => Numbers.TryParse(field, out _, decimalComma: true);
}
