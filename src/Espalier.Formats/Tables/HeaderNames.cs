namespace Espalier.Formats.Tables;

/// <summary>The names of columns, without what people vary in writing them.</summary>
internal static class HeaderNames
{
    /// <summary>With blanks between fields, a unit in brackets becomes a field, but is no column.</summary>
    public static string[] Of(SampleRow header, char delimiter) =>
        delimiter == ' ' ? Array.FindAll(header.Filled, name => name is not ['(' or '[', ..]) : header.Filled;

    /// <summary>Lower case, letters and digits only, and without a unit in brackets.</summary>
    public static string Normalize(string name) =>
        string.Concat(name.TakeWhile(c => c is not ('(' or '[' or '/')).Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
