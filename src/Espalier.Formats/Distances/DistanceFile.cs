using Espalier.Formats.Distances;
using Espalier.Formats.Text;

namespace Espalier.Formats;

/// <summary>Reads lists and matrices of distances, from text, NumPy arrays and Excel workbooks.</summary>
public static class DistanceFile
{
    /// <summary>Reads a file, gzipped or not, or standard input for <c>-</c>. Its content tells its layout.</summary>
    /// <exception cref="InputException">The file cannot be read, is faulty, or could mean two things.</exception>
    public static Instance Read(string path, DistanceFileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return ReadWithAccount(path, options ?? new DistanceFileOptions()).Instance;
    }

    internal static (Instance Instance, Reading Reading) ReadWithAccount(string path, DistanceFileOptions options)
    {
        using var source = TextSource.Open(path, options.Sheet, options.Cancellation);
        return ReadWithAccount(source, options);
    }

    internal static (Instance Instance, Reading Reading) ReadWithAccount(TextSource source, DistanceFileOptions options)
    {
        var reading = new Reading(source.Name, options) { Sheet = source.Sheet };
        byte[] start = OtherFiles.StartOf(source);
        try
        {
            Instance instance = LayoutChooser.Read(source, reading);
            VertexWarnings.Give(instance, reading);
            return (instance, reading);
        }
        catch (InputException error) when (OtherFiles.Identify(source.Name, start) is string advice)
        {
            // The first fault in a file of another kind is not its true cause.
            throw new InputException(source.Name, 0, advice, error);
        }
    }
}
