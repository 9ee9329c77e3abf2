using Espalier.Formats.Solutions;
using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Runs;

namespace Espalier.Formats;

/// <summary>
/// Writes solutions as they come. The file is put in place by <see cref="Commit"/>; disposing of the writer before
/// that leaves an earlier file as it was.
/// </summary>
public sealed class SolutionWriter : IDisposable
{
    /// <summary>A typical distance must keep this many digits in the output. Just so many get a warning.</summary>
    private const int MinDigits = 2;

    private const string FullRemark = "That is the most that a PDB file holds; write .cif or .csv for more.";

    private readonly string name;
    private readonly Instance instance;
    private readonly ISolutionFormat format;
    private readonly OutputFile? file;

    private SolutionWriter(string name, Instance instance, ISolutionFormat format, OutputFile? file)
    {
        this.name = name;
        this.instance = instance;
        this.format = format;
        this.file = file;
        Warning = format.Decimals is int decimals ? CheckPrecision(name, instance, decimals) : null;
    }

    /// <summary>A search, or a merge of shards, that passes each solution on until it is stopped.</summary>
    internal delegate SolveResult Search(Action<Embedding> onSolution, CancellationToken stop);

    /// <summary>That the format has few decimals for distances of this size, in words; or null.</summary>
    public string? Warning { get; }

    /// <summary>
    /// Starts a file whose extension picks the format: <c>.csv</c>, <c>.xyz</c>, <c>.pdb</c> or <c>.cif</c>.
    /// </summary>
    /// <exception cref="IOException">The file cannot be written, or the format cannot hold this instance.</exception>
    public static SolutionWriter Create(string path, Instance instance)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(instance);
        return Create(path, instance, FormatOf(path, instance));
    }

    /// <summary>Writes CSV to a stream, which stays open.</summary>
    public static SolutionWriter Create(Stream stream, Instance instance) => Create(stream, "stream.csv", instance);

    /// <summary>Writes to a stream, which stays open, what a file called <paramref name="name"/> would hold.</summary>
    /// <exception cref="IOException">The format cannot hold this instance.</exception>
    public static SolutionWriter Create(Stream stream, string name, Instance instance)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(instance);
        return new SolutionWriter(name, instance, FormatOf(name, instance)(stream), file: null);
    }

    /// <summary>
    /// Solves the instance, and adds each solution as it is found. The search stops when the format is full. A CSV file
    /// gets the standard deviations of a best fit too, if those are asked for.
    /// </summary>
    /// <exception cref="ArgumentException">The options contradict each other or do not suit the instance.</exception>
    /// <exception cref="IOException">Writing failed.</exception>
    public SolveResult Solve(SolverOptions? options = null, CancellationToken cancellation = default)
    {
        (format as RowFormat)?.Threads = options?.Threads;
        if (options?.WantsUncertainty != true)
        {
            return Receive((onSolution, stop) => Solver.Solve(instance, options, onSolution, stop), cancellation);
        }

        if (format is not CsvFormat)
        {
            options.OnWarning?.Invoke($"{name} cannot hold the standard deviations; write .csv for them");
        }

        // The deviations come with the result, after the solution.
        SolveResult result = Solver.Solve(instance, options, onSolution: null, cancellation);
        if (result.First is Embedding fitted)
        {
            (format as CsvFormat)?.Deviations = result.Fit?.StandardDeviations?.ToArray();
            Write(fitted);
        }

        return result;
    }

    /// <summary>Adds a solution.</summary>
    /// <exception cref="IOException">Writing failed, or the format has no room for it.</exception>
    public void Write(Embedding solution)
    {
        Embedding.RequireShape(instance, solution);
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

    /// <summary>Goes on with a stream of CSV that has so many solutions, and a header only if it has any.</summary>
    internal static SolutionWriter Append(Stream stream, Instance instance, long solutions) =>
        new("stream.csv", instance, new CsvFormat(stream, instance) { After = solutions }, file: null);

    /// <summary>Writes the solutions of a search, and stops it at the first for which there is no room.</summary>
    internal SolveResult Receive(Search search, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        long offered = 0;
        SolveResult result = search(Take, stop.Token);
        if (offered <= format.Capacity)
        {
            return result;
        }

        SearchReport full =
            result.Report with { Ending = Ending.OutputFull, Solutions = format.Capacity, Remark = FullRemark };
        return new SolveResult(result.Outcome with { Report = full });

        void Take(Embedding solution)
        {
            if (++offered <= format.Capacity)
            {
                Write(solution);
            }
            else
            {
                stop.Cancel();
            }
        }
    }

    internal static SolutionWriter Create(string path, Instance instance, Func<Stream, ISolutionFormat> newFormat)
    {
        var file = new OutputFile(path);
        try
        {
            return new SolutionWriter(path, instance, newFormat(file), file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static Func<Stream, ISolutionFormat> FormatOf(string name, Instance instance)
    {
        string extension = Path.GetExtension(name).ToLowerInvariant();
        bool isCsv = extension is ".csv" or "";
        if (!isCsv && extension != ".xyz" && (extension == ".gz" || !StructureWriter.Accepts(name)))
        {
            throw new IOException($"{name}: cannot write: the name must end in .csv, .xyz, .pdb or .cif");
        }

        if (!isCsv && instance.Dimension > 3)
        {
            throw new IOException($"{name}: cannot write: only .csv has room for {instance.Dimension} coordinates");
        }

        return stream => extension switch
        {
            ".csv" or "" => new CsvFormat(stream, instance),
            ".xyz" => new XyzFormat(stream, instance),
            _ => new StructureFormat(name, stream, instance),
        };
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
