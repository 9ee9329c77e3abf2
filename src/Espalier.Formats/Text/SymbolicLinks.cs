namespace Espalier.Formats.Text;

/// <summary>
/// Follows links as the system does. .NET takes <c>..</c> in a link's target off the path as written, which leads to
/// another file if a folder of that path is a link too.
/// </summary>
internal static class SymbolicLinks
{
    /// <summary>Linux gives up after as many.</summary>
    private const int MaxFollowed = 40;

    /// <summary>The full path, free of links, of the file that opening <paramref name="path"/> would reach.</summary>
    public static string Resolve(string path)
    {
        int followed = 0;
        return Resolve(Path.GetFullPath(path), ref followed);
    }

    private static string Resolve(string path, ref int followed)
    {
        if (Path.GetDirectoryName(path) is not string parent)
        {
            return path;
        }

        string folder = Resolve(parent, ref followed);
        string plain = Path.GetFullPath(Path.Join(folder, Path.GetFileName(path)));
        if (new FileInfo(plain).LinkTarget is not string target)
        {
            return plain;
        }

        followed++;
        return followed <= MaxFollowed
            ? Resolve(Path.Combine(folder, target), ref followed)
            : throw new IOException("too many levels of symbolic links");
    }
}
