using System.Numerics;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Solutions;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;
using Espalier.Rigidity;

namespace Espalier.Cli.Cluster;

/// <summary>
/// Joins the shards of <c>solve</c>. Each solution is checked against the input again on its way through.
/// </summary>
internal sealed class SolveParts
{
    private readonly Instance instance;
    private readonly SolverOptions options;
    private readonly List<(ShardRecord Record, SolveSummary Summary)> parts;

    public SolveParts(Instance instance, SolverOptions options, IEnumerable<ShardRecord> records)
    {
        (this.instance, this.options) = (instance, options);
        parts =
        [
            .. records.Select(record => (record, record.FromSummary(json => SolveSummary.FromJson(instance, json)))),
        ];

        // Where shards split one long join, several may hold chance fits, and one run would give the best first.
        if (options is { Limit: not null, Method: SolverMethod.Auto }
            && !instance.HasIntervals
            && Axioms.MissingDistance(instance) is null
            && Schedule.HardestStep(instance).Size >= Schedule.SharedStep)
        {
            parts = [.. parts.OrderBy(part => part.Summary.Residuals.MaxError)];
        }
    }

    public SolveSummary Merge(Action<Embedding> take, CancellationToken cancellation)
    {
        List<SolveSummary> all = parts.ConvertAll(part => part.Summary);
        BigInteger found = all.Aggregate(BigInteger.Zero, (sum, part) => sum + part.Solutions);
        SolveSummary whole = (all.Find(part => !part.Solutions.IsZero) ?? all[0]) with
        {
            Solutions = found,
            IsComplete = all.TrueForAll(part => part.IsComplete),
            Tolerance = all.Max(part => part.Tolerance),
            Seconds = all.Sum(part => part.Seconds),
            Warnings = [.. all.SelectMany(part => part.Warnings).Distinct()],
            NodesPerLevel = all.TrueForAll(part => part.NodesPerLevel?.Count == instance.VertexCount)
                ?
                [
                    .. Enumerable
                        .Range(0, instance.VertexCount)
                        .Select(level => all.Sum(part => part.NodesPerLevel![level])),
                ]
                : null,
        };
        return found.IsZero ? Failure(whole, all)
            : options.CountOnly ? Success(whole, all)
            : Success(Copy(whole, take, cancellation), all);
    }

    private static SolveSummary Failure(SolveSummary whole, List<SolveSummary> all) =>
        all.Find(part => part.Status == SolveStatus.Infeasible) is SolveSummary refuted
            ? whole with
            {
                Status = refuted.Status,
                Message = refuted.Message,
            }
        : whole.IsComplete
            ? whole with
            {
                Status = SolveStatus.Infeasible,
                Message = $"A complete search found no solution. {whole.Message}",
            }
        : whole with
        {
            Status = SolveStatus.Undecided,
            Message = $"No part found a solution, which does not prove that there is none. {whole.Message}",
        };

    private SolveSummary Success(SolveSummary whole, List<SolveSummary> all)
    {
        bool isShort =
            all.Exists(part => part is { Status: SolveStatus.Undecided, Solutions.IsZero: false })
            && whole.Solutions < (options.Limit ?? whole.Solutions + 1);
        return whole.Status == SolveStatus.Interrupted
            ? whole
            : whole with
            {
                Status = isShort ? SolveStatus.Undecided : SolveStatus.Solved,
                Message = isShort
                    ? $"Found {(whole.Solutions)}; there may be more."
                    : "x",
            };
    }

    private SolveSummary Copy(SolveSummary whole, Action<Embedding> take, CancellationToken cancellation)
    {
        long count = 0, limit = options.Limit ?? long.MaxValue;
        (double worst, double sumOfMeans, Embedding? first) = (0, 0, null);
        foreach ((string path, Embedding solution) in Solutions()
                .TakeWhile(_ => count < limit && !cancellation.IsCancellationRequested))
        {
            Residuals residuals = Verifier.Check(instance, solution);
            if (residuals.MaxError > whole.Tolerance)
            {
                throw new InputException(
                    path, 0, $"a solution in this shard misses a distance by {residuals.MaxError:G3}");
            }

            take(solution);
            (count, worst, sumOfMeans, first) = (
                count + 1, Math.Max(worst, residuals.MaxError), sumOfMeans + residuals.MeanError, first ?? solution);
        }

        return whole with
        {
            Status = cancellation.IsCancellationRequested ? SolveStatus.Interrupted : whole.Status,
            Message = $"Interrupted after {(count)}.",
            Solutions = count,
            IsComplete = whole.IsComplete && count == whole.Solutions,
            First = first,
            Residuals = new Residuals(worst, sumOfMeans / Math.Max(count, 1)),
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
