namespace Espalier.Formats.Text;

/// <summary>Plain words for the ways in which opening or writing a file fails.</summary>
internal static class FileErrors
{
    public static string Describe(string path, Exception error) => error switch
    {
        _ when Directory.Exists(path) => "this is a folder, not a file",
        FileNotFoundException => "no such file",
        DirectoryNotFoundException => "no such folder",
        UnauthorizedAccessException => "permission denied",
        ArgumentOutOfRangeException => "the file is larger than the system allows",
        ArgumentException => "this is not a file name",

        // .NET appends " : 'path'", which would name the temporary file.
        _ => error.Message.Split(" : ")[0],
    };
}
