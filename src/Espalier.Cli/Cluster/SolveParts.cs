using System.Text.Json;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Solutions;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;
using Espalier.Verification;

namespace Espalier.Cli.Cluster;

/// <summary>
/// Joins the shards of <c>solve</c>. Each solution is checked against the input again on its way through.
/// </summary>
internal sealed class SolveParts
{
    public const int Format = 1;

    private readonly Instance instance;
    private readonly SolverOptions options;
    private readonly List<(ShardRecord Record, SolveSummary Summary)> parts;

    public SolveParts(Instance instance, SolverOptions options, IEnumerable<ShardRecord> records)
    {
        this.instance = instance;
        this.options = options;
        SolveSummary Read(JsonElement json) => SolveRecord.Read(json, instance, options);
        parts = [.. records.Select(record => (record, record.FromSummary(Read)))];

        // Where shards split one long join, several may hold chance fits, and one run would give the best first.
        if (options is { Limit: not null, Method: SolverMethod.Auto }
            && !instance.HasIntervals
            && Analysis.Of(instance).HardestStep?.Size >= Schedule.SharedStep)
        {
            parts = [.. parts.OrderBy(part => part.Summary.Residuals.MaxError)];
        }
    }

    /// <summary>
    /// Adds up the reports, passes on the solutions, and leaves the verdict to be drawn as for one run.
    /// </summary>
    public SolveSummary Merge(Action<Embedding> take, CancellationToken cancellation)
    {
        List<SolveSummary> all = parts.ConvertAll(part => part.Summary);
        List<SolveSummary> fruitful = all.FindAll(part => !part.Solutions.IsZero);
        SolveSummary widest = (fruitful.Count > 0 ? fruitful : all).MaxBy(part => part.Tolerance)!;
        SolveSummary whole = widest with
        {
            Report = all.Select(part => part.Report).Aggregate((sum, report) => sum + report),
            Seconds = all.Sum(part => part.Seconds),
            Warnings = [.. all.SelectMany(part => part.Warnings).Distinct()],
        };
        return options.CountOnly || fruitful.Count == 0 ? whole : Copy(whole, take, cancellation);
    }

    private SolveSummary Copy(SolveSummary whole, Action<Embedding> take, CancellationToken cancellation)
    {
        // The parts have their hand already.
        var sink = new SolutionSink(new SolverOptions { Limit = options.Limit }, frame: null, take);
        foreach ((string path, Embedding embedding) in
            Solutions().TakeWhile(_ => !sink.IsFull && !cancellation.IsCancellationRequested))
        {
            sink.Deliver(VerifiedSolution.Of(instance, options.Torsions, embedding, whole.Tolerance)
                ?? throw new InputException(path, 0, "a solution in this shard does not meet the input"));
        }

        if (!sink.IsFull && !cancellation.IsCancellationRequested && sink.Count != whole.Solutions)
        {
            throw new InputException(parts[0].Record.Part, 0, "the shards do not hold the solutions that they record");
        }

        Ending ending = sink.IsFull ? Ending.Satisfied : whole.Report.Ending;
        return whole with
        {
            Report = whole.Report with
            {
                Ending = cancellation.IsCancellationRequested ? Ending.Interrupted : ending,
                Solutions = sink.Count,
            },
            First = sink.First,
            Residuals = sink.Residuals,
        };
    }

    private IEnumerable<(string Path, Embedding Solution)> Solutions()
    {
        foreach (string path in parts.Where(part => !part.Summary.Solutions.IsZero).Select(part => part.Record.Part))
        {
            using var source = TextSource.Open(path);
            foreach (Embedding solution in new CoordinateCsvReader(new TableReader(source), instance).ReadEmbeddings())
            {
                yield return (path, solution);
            }
        }
    }
}
