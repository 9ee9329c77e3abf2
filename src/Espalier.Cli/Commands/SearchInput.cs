using System.CommandLine;
using Espalier.Cli.MdJeep;
using Espalier.Cli.Shell;
using Espalier.Formats;

namespace Espalier.Cli.Commands;

/// <summary>The options of <c>solve</c> that become <see cref="SolverOptions"/>.</summary>
internal sealed class SearchInput
{
    private readonly Option<bool> all = CommonOptions.Flag(
        "--all", "List every solution. Mirror images count separately.");
    private readonly Option<long?> limit = CommonOptions.Number(
        "--limit", "N", "List the first N solutions. Default: 1.", 1, long.MaxValue);
    private readonly Option<bool> count = CommonOptions.Flag("--count", "Give only the number of solutions.");
    private readonly Option<int?> sample = CommonOptions.Number(
        "--sample", "N", "List N distinct solutions, drawn uniformly at random.", 1, 100_000_000);

    private readonly Option<string?> method = CommonOptions.Choice(
        "--method", "auto picks the best method; bp is the paper's Branch-and-Prune.", "auto", "bp");

    private readonly Option<string?> start = CommonOptions.Text(
        "--start", "FILE", "Given positions as a table (id,x,y,…): the first K vertices, or any anchors.");

    private readonly Option<string?> startSheet =
        CommonOptions.Text("--start-sheet", "NAME", "The sheet of the workbook that --start names.");

    private readonly Option<string?> torsions =
        CommonOptions.Text("--torsions", "FILE", "Torsion ranges, as rows of: i a b c sign value deviation.");

    private readonly FitInput fit = new();

    private readonly Option<double?> minRmsd = CommonOptions.Number(
        "--min-rmsd", "R", "Least RMSD between solutions of intervals. Default: scaled to the data.", 0, 1e300);

    private readonly Option<double?> resolution = CommonOptions.Positive(
        "--resolution", "R", "Spacing of the samples on an interval's arc. Default: scaled to the data.");

    private readonly Option<double?> tolerance = CommonOptions.Tolerance();
    private readonly Option<double?> timeLimit = CommonOptions.TimeLimit();
    private readonly Option<int?> memoryLimit = CommonOptions.Number(
        "--memory-limit", "MB", "Most memory for the join of a sparse instance. Default: 512.", 1, 1 << 20);
    private readonly Option<int?> threads = CommonOptions.Threads();
    private readonly Option<long?> seed = CommonOptions.Seed();
    private readonly Option<Shard> shard = CommonOptions.Shard();

    public SearchInput(Command command)
    {
        Option[] options =
        [
            all, limit, count, sample, method, start, startSheet, torsions, .. fit.Options, minRmsd, resolution,
            tolerance, timeLimit, memoryLimit, threads, seed, shard,
        ];
        Array.ForEach(options, command.Options.Add);
    }

    /// <summary>The files that the options name.</summary>
    public string?[] Files(ParseResult arguments) => [arguments.GetValue(start), arguments.GetValue(torsions)];

    public TimeSpan? TimeLimit(ParseResult arguments, DistanceSource source) =>
        arguments.GetValue(timeLimit) is double seconds ? TimeSpan.FromSeconds(seconds) : source.TimeLimit;

    public Shard Shard(ParseResult arguments) => arguments.GetValue(shard);

    public bool CountsOnly(ParseResult arguments) => arguments.GetValue(count);

    /// <summary>Refuses options that exclude each other, before any file is read.</summary>
    public void Check(ParseResult arguments)
    {
        Option[] exclusive = [all, limit, count, sample];
        int wishes = exclusive.Count(one => arguments.GetResult(one) is { Implicit: false });
        if (wishes > 1)
        {
            throw new UsageException("give only one of --all, --limit, --count and --sample");
        }

        if (arguments.GetValue(startSheet) is not null && arguments.GetValue(start) is null)
        {
            throw new UsageException("--start-sheet needs --start to name the workbook");
        }

        if (arguments.GetValue(sample) is not null && arguments.GetValue(shard).Count > 1)
        {
            throw new UsageException("--sample cannot be split into shards");
        }

        fit.Check(arguments);
        if (fit.IsAsked(arguments) && (wishes > 0 || arguments.GetValue(shard).Count > 1))
        {
            throw new UsageException(
                "--best-fit gives one fit; leave out --all, --limit, --count, --sample and --shard");
        }
    }

    /// <summary>Reads the distances and the other files. The time limit is left to the caller's clock.</summary>
    public Problem Read(ParseResult arguments, DistanceSource source, DistanceFileOptions options)
    {
        options = options with { IsForFit = fit.IsAsked(arguments), Threads = arguments.GetValue(threads) };
        (Instance instance, SolverOptions defaults) = Problem.Read(source, options);
        DecimalMark mark = options.DecimalMark;
        IReadOnlyList<Anchor> anchors = arguments.GetValue(start) is string path
            ? AnchorFile.Read(path, instance, options with { Sheet = arguments.GetValue(startSheet) })
            : [];
        return new Problem(instance, fit.Apply(arguments, defaults, instance.Dimension) with
        {
            Limit = arguments.GetValue(all) || arguments.GetValue(count)
                ? null
                : arguments.GetValue(limit) ?? arguments.GetValue(sample) ?? 1,
            CountOnly = arguments.GetValue(count),
            Sample = arguments.GetValue(sample),
            Method = arguments.GetValue(method) == "bp" ? SolverMethod.BranchAndPrune : SolverMethod.Auto,
            Anchors = anchors,
            Torsions = arguments.GetValue(torsions) is string table ? TorsionFile.Read(table, instance, mark) : [],
            MinRmsd = arguments.GetValue(minRmsd),
            Resolution = arguments.GetValue(resolution),
            Tolerance = arguments.GetValue(tolerance) ?? defaults.Tolerance,
            MemoryLimit = (long?)arguments.GetValue(memoryLimit) << 20 ?? defaults.MemoryLimit,
            Threads = arguments.GetValue(threads),
            Seed = arguments.GetValue(seed) ?? defaults.Seed,
            Shard = arguments.GetValue(shard),
        });
    }
}
