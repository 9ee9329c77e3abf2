using System.Text.Json;
using Espalier.Formats;
using Espalier.Formats.Solutions;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;
using Espalier.Reports.Summaries;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;
using Espalier.Verification;

namespace Espalier.Cli.Cluster;

/// <summary>
/// Joins the shards of <c>solve</c>. Each solution is checked against the input again on its way through.
/// </summary>
internal sealed class SolveMerge
{
    private readonly Instance instance;
    private readonly SolverOptions options;
    private readonly string? shortfall;
    private readonly List<(ShardRecord Record, SolveOutcome Outcome)> parts;

    public SolveMerge(Instance instance, SolverOptions options, ShardSet shards)
    {
        shortfall = shards.Shortfall;
        this.instance = instance;
        this.options = options;
        SolveOutcome Read(JsonElement json) => SolveRecord.Read(json, instance, options);
        parts = [.. shards.Records.Select(record => (record, record.FromSummary(Read)))];

        // Where shards split one long join, several may hold chance fits, and one run would give the best first.
        if (options is { Limit: not null, Method: SolverMethod.Auto }
            && !instance.HasIntervals
            && Analysis.Of(instance).HardestStep?.Size >= Schedule.SharedStep)
        {
            parts = [.. parts.OrderBy(part => part.Outcome.Residuals.MaxError)];
        }
    }

    /// <summary>Adds up the reports, writes the solutions, and draws the verdict as for one run.</summary>
    public SolveResult MergeInto(SolutionWriter? writer, CancellationToken cancellation)
    {
        SolveResult result = writer is null ? Merge(take: null, cancellation) : writer.Receive(Merge, cancellation);
        foreach (string warning in result.Warnings)
        {
            options.OnWarning?.Invoke(warning);
        }

        return result;
    }

    private SolveResult Merge(Action<Embedding>? take, CancellationToken cancellation)
    {
        List<SolveOutcome> all = parts.ConvertAll(part => part.Outcome);
        List<SolveOutcome> fruitful = all.FindAll(part => !part.Report.Solutions.IsZero);
        SolveOutcome widest = (fruitful.Count > 0 ? fruitful : all).MaxBy(part => part.Tolerance)!;
        IReadOnlyList<string> inputWarnings = new SolveSummary(new SolveResult(widest)).InputWarnings;
        SolveOutcome whole = widest with
        {
            Report = all.Select(part => part.Report).Aggregate((sum, report) => sum + report),
            Elapsed = TimeSpan.FromTicks(all.Sum(part => part.Elapsed.Ticks)),
            Warnings = [.. all.SelectMany(part => part.Warnings).Distinct().Except(inputWarnings)],
        };
        if (shortfall is not null)
        {
            // Whatever the others have shown, the search as a whole has not gone through its tree.
            string remark = $"This merge is incomplete, as {shortfall}.";
            SearchReport part = whole.Report with { Ending = Ending.GaveUp, IsOfShardAlone = true, Remark = remark };
            whole = whole with { Report = part };
        }

        return new SolveResult(options.CountOnly || fruitful.Count == 0 ? whole : Copy(whole, take, cancellation));
    }

    private SolveOutcome Copy(SolveOutcome whole, Action<Embedding>? take, CancellationToken cancellation)
    {
        // The parts have their hand already.
        var asFound = new SolverOptions { Limit = options.Limit, IsForReport = options.IsForReport };
        var sink = new SolutionSink(asFound, frame: null, take);
        foreach ((string path, Embedding embedding) in
            Solutions().TakeWhile(_ => !sink.IsFull && !cancellation.IsCancellationRequested))
        {
            sink.Deliver(VerifiedSolution.Of(instance, options.Torsions, embedding, whole.Tolerance)
                ?? throw new InputException(path, 0, "a solution in this shard does not meet the input"));
        }

        if (!sink.IsFull && !cancellation.IsCancellationRequested && sink.Count != whole.Report.Solutions)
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
            Kept = sink.Kept,
            Residuals = sink.Residuals,
        };
    }

    private IEnumerable<(string Path, Embedding Solution)> Solutions()
    {
        foreach ((ShardRecord record, _) in parts.Where(part => !part.Outcome.Report.Solutions.IsZero))
        {
            string path = record.Part;
            using var source = TextSource.Open(path);
            foreach (Embedding solution in new CoordinateCsvReader(new TableReader(source), instance).ReadEmbeddings())
            {
                yield return (path, solution);
            }
        }
    }
}
