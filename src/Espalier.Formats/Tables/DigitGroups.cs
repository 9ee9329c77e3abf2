namespace Espalier.Formats.Tables;

/// <summary>Numbers whose digits are set in groups of three.</summary>
internal static class DigitGroups
{
    public static bool IsGrouped(string whole, char separator) =>
        whole.TrimStart('-', '+').Split(separator) is [{ Length: >= 1 and <= 3 } first, .. string[] rest]
        && first[0] != '0'
        && Array.TrueForAll(rest, group => group.Length == 3 && group.All(char.IsAsciiDigit));

    /// <summary>Takes out the blanks or apostrophes of "1 234.5" and "1'234.5", which can mean nothing else.</summary>
    public static string WithoutBlanks(string number)
    {
        int at = number.AsSpan().IndexOfAny(" '’\u2009");
        if (at <= 0 || !char.IsAsciiDigit(number[at - 1]))
        {
            return number;
        }

        string whole = number.Split('.', ',')[0];
        return IsGrouped(whole, number[at]) ? whole.Replace($"{number[at]}", "") + number[whole.Length..] : number;
    }
}
