using Espalier.Formats.Solutions;
using Espalier.Formats.Structures;
using Espalier.Formats.Text;

namespace Espalier.Formats;

/// <summary>
/// Writes solutions as they come. The file is put in place by <see cref="Commit"/>; disposing of the writer before
/// that leaves an earlier file as it was.
/// </summary>
public sealed class SolutionWriter : IDisposable
{
    /// <summary>A typical distance must keep this many digits in the output. Just so many get a warning.</summary>
    private const int MinDigits = 2;

    private readonly Instance instance;
    private readonly ISolutionFormat format;
    private readonly OutputFile? file;

    private SolutionWriter(Instance instance, ISolutionFormat format, OutputFile? file)
    {
        this.instance = instance;
        this.format = format;
        this.file = file;
    }

    /// <summary>The most solutions that the format can hold.</summary>
    internal long Capacity => format.Capacity;

    internal bool HoldsDeviations => format is CsvFormat;

    /// <summary>That the format is coarse for the data, in words; or null.</summary>
    internal string? Warning { get; private init; }

    /// <summary>
    /// Starts a file whose extension picks the format: <c>.csv</c>, <c>.xyz</c>, <c>.pdb</c> or <c>.cif</c>.
    /// </summary>
    /// <exception cref="IOException">The file cannot be written, or the format cannot hold this instance.</exception>
    public static SolutionWriter Create(string path, Instance instance)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(instance);
        string extension = Path.GetExtension(path).ToLowerInvariant();
        bool isCsv = extension is ".csv" or "";
        if (!isCsv && extension != ".xyz" && (extension == ".gz" || !StructureWriter.Accepts(path)))
        {
            throw new IOException($"{path}: cannot write: the name must end in .csv, .xyz, .pdb or .cif");
        }

        if (!isCsv && instance.Dimension > 3)
        {
            throw new IOException($"{path}: cannot write: only .csv has room for {instance.Dimension} coordinates");
        }

        return Create(path, instance, file => extension switch
        {
            ".csv" or "" => new CsvFormat(file, instance),
            ".xyz" => new XyzFormat(file, instance),
            _ => new StructureFormat(path, file, instance),
        });
    }

    /// <summary>Writes CSV to a stream, which stays open.</summary>
    public static SolutionWriter Create(Stream stream, Instance instance)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(instance);
        return new SolutionWriter(instance, new CsvFormat(stream, instance), null);
    }

    /// <summary>Adds a solution.</summary>
    /// <exception cref="IOException">Writing failed, or the format has no room for it.</exception>
    public void Write(Embedding solution)
    {
        ArgumentNullException.ThrowIfNull(solution);
        if (solution.VertexCount != instance.VertexCount || solution.Dimension != instance.Dimension)
        {
            throw new ArgumentException("The solution is not one of this instance.", nameof(solution));
        }

        format.Write(solution);
    }

    /// <summary>Ends the file and puts it in place.</summary>
    /// <exception cref="IOException">Writing failed.</exception>
    public void Commit()
    {
        format.Finish();
        file?.Commit();
    }

    /// <inheritdoc/>
    public void Dispose() => file?.Dispose();

    /// <summary>Writes the only solution, with the standard deviation of each coordinate if the format can.</summary>
    internal void Write(Embedding solution, double[]? deviations)
    {
        if (format is CsvFormat csv)
        {
            csv.Deviations = deviations;
        }

        Write(solution);
    }

    internal static SolutionWriter Create(string path, Instance instance, Func<Stream, ISolutionFormat> newFormat)
    {
        var file = new OutputFile(path);
        try
        {
            ISolutionFormat format = newFormat(file);
            string? warning = format.Decimals is int decimals ? CheckPrecision(path, instance, decimals) : null;
            return new SolutionWriter(instance, format, file) { Warning = warning };
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Refuses decimals that would lose the shape, and returns a warning of those that blur it.</summary>
    private static string? CheckPrecision(string path, Instance instance, int decimals)
    {
        double unit = Tolerances.Of(instance).Unit;
        int digits = decimals + 1 + (int)Math.Round(Math.Log10(unit));
        if (digits > MinDigits)
        {
            return null;
        }

        string cause = $"{decimals} decimals are too few for distances of about {unit:0e0}; "
            + "use a smaller unit, or solve to .csv or .cif, which keep every digit";
        return digits == MinDigits ? $"{path}: {cause}" : throw new IOException($"{path}: cannot write: {cause}");
    }
}
