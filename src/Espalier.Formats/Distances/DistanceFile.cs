using Espalier.Formats.Distances;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats;

/// <summary>What a file of distances does not say about itself.</summary>
public sealed record DistanceFileOptions
{
    /// <summary>The dimension of the instance. The default is 3.</summary>
    public int Dimension { get; init; } = 3;

    /// <summary>The names of a list's columns, such as <c>i j lower upper ignore</c>; null to work them out.</summary>
    public string? Columns { get; init; }

    /// <summary>An ASCII character that separates fields as blanks do; null to work out the delimiter.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark, for a file that leaves it in doubt.</summary>
    public DecimalMark DecimalMark { get; init; }

    /// <summary>Whether a zero off the diagonal of a matrix means that the distance is not known.</summary>
    public bool ZeroMeansUnknown { get; init; }

    /// <summary>Receives remarks on what was skipped or assumed.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>Ends the reading with an <see cref="OperationCanceledException"/>.</summary>
    internal CancellationToken Cancellation { get; init; }
}

/// <summary>Reads lists and matrices of distances.</summary>
public static class DistanceFile
{
    /// <summary>Reads a file, gzipped or not, or standard input for <c>-</c>. Its content tells its layout.</summary>
    /// <exception cref="InputException">The file cannot be read, is faulty, or could mean two things.</exception>
    public static Instance Read(string path, DistanceFileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        options ??= new DistanceFileOptions();
        using var source = TextSource.Open(path, options.Cancellation);
        return Read(source, options);
    }

    internal static Instance Read(TextSource source, DistanceFileOptions options)
    {
        var table = new TableReader(source, options.Separator);
        if (table.Sample.Count == 0)
        {
            throw source.Error(0, "there are no distances");
        }

        return options.Columns is null && MatrixLayout.Of(table) is MatrixLayout matrix
            ? new MatrixReader(table, matrix, options).Read()
            : new ListReader(table, options).Read();
    }
}
