namespace Espalier.Formats;

/// <summary>A file cannot be read, or does not mean anything. The message is <c>file:line: cause</c>.</summary>
public sealed class InputException : Exception
{
    internal InputException(string fileName, int line, string cause, Exception? inner = null)
        : base(line > 0 ? $"{fileName}:{line}: {cause}" : $"{fileName}: {cause}", inner)
    {
        FileName = fileName;
        Line = line;
    }

    /// <summary>The file, as it was named to the reader.</summary>
    public string FileName { get; }

    /// <summary>The line, from 1, or 0 if the fault is not on one line.</summary>
    public int Line { get; }
}
