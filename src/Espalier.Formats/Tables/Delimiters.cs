using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>Tells from a few lines what separates their fields.</summary>
internal static class Delimiters
{
    /// <summary>
    /// The first candidate that sets numbers apart in most lines, or else a space, for runs of blanks.
    /// </summary>
    public static char Detect(List<byte[]> lines)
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
            hasNumber |= IsNumber(row[i]);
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
            && (cells != lines.Count || !lines.TrueForAll(line => tabs.Split(line).Count == cells))
            && lines.TrueForAll(line => blanks.Split(line).Count == words)
            && lines.Exists(line => line.AsSpan().Trim((byte)'\t').IndexOf("\t\t"u8) >= 0);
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
