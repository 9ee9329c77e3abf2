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
        return ReadAs(path, path, options ?? new DistanceFileOptions());
    }

    /// <summary>Reads a stream, which stays open. Messages call it by <paramref name="name"/>.</summary>
    /// <exception cref="InputException">The stream cannot be read, is faulty, or could mean two things.</exception>
    public static Instance Read(Stream stream, string name, DistanceFileOptions? options = null)
    {
        options ??= new DistanceFileOptions();
        using var source = TextSource.Over(stream, name, options.Sheet, options.Cancellation);
        return Read(source, options);
    }

    /// <summary>Reads a file that the summary is to call by another name.</summary>
    internal static Instance ReadAs(string name, string path, DistanceFileOptions options)
    {
        using var source = TextSource.Open(path, options.Sheet, options.Cancellation);
        return Read(source, options, name);
    }

    internal static Instance Read(TextSource source, DistanceFileOptions options, string? name = null)
    {
        var reading = new Reading(source.Name, options) { Name = name ?? source.Name, Sheet = source.Sheet };
        byte[] start = OtherFiles.StartOf(source);
        try
        {
            Instance instance = LayoutChooser.Read(source, reading);
            VertexWarnings.Give(instance, reading);
            return instance;
        }
        catch (InputException error) when (OtherFiles.Identify(source.Name, start) is string advice)
        {
            // The first fault in a file of another kind is not its true cause.
            throw new InputException(source.Name, 0, advice, error);
        }
    }
}
