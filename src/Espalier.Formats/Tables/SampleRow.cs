namespace Espalier.Formats.Tables;

/// <summary>A row of a table that is kept, for working out the layout or for a second look.</summary>
/// <param name="Line">Its line in the file.</param>
/// <param name="Fields">Its fields, empty ones included.</param>
/// <param name="EmptyRowsBefore">How many rows of nothing but delimiters stand right above it.</param>
internal sealed record SampleRow(int Line, string[] Fields, int EmptyRowsBefore = 0)
{
    /// <summary>The fields up to the last that is not empty.</summary>
    public string[] Filled { get; } = Fields is [.., not ""]
        ? Fields
        : Fields[..(Array.FindLastIndex(Fields, cell => cell.Length > 0) + 1)];

    /// <summary>A field; empty beyond the end of the row.</summary>
    public string this[int column] => column < Fields.Length ? Fields[column] : "";
}
