using System.Runtime.InteropServices;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Ensembles;
using Espalier.Proteins.Folding;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Reports.Summaries;

namespace Espalier.Cli.Cluster;

/// <summary>A shard of <c>fold</c>. It writes a CSV row for each of its best attempts, with every digit.</summary>
internal sealed class FoldPart(string path, Shard shard, Terminal terminal) : IDisposable
{
    private readonly OutputFile file = new(path);

    /// <summary>Format 1 has the torsions of amino acids alone, another target, and nothing on couplings.</summary>
    public static IEnumerable<FoldOutcome> Read(IEnumerable<ShardRecord> parts, RestraintSet restraints)
    {
        int torsions = new Skeleton(restraints.Molecule).Tree.VariableCount;
        return parts.Select(part => Read(part, torsions, part.Format == 1 ? 0 : restraints.Couplings.Count));
    }

    /// <summary>Makes the attempts that are left, or none if reading was stopped, and returns the exit code.</summary>
    public int Run(ShardJob job, RestraintSet? restraints, FoldOptions options, Work work)
    {
        var record = new ShardRecord(path, job, shard);
        ShardRecord? stopped = record.FindStopped() is { IsIntact: true } found ? found : null;
        HashSet<int> made = [.. MemoryMarshal.Cast<byte, int>(stopped?.Progress)];
        if (stopped is not null)
        {
            terminal.Say($"Part {shard} goes on after {Wording.Count(made.Count, "attempt")}.");
        }

        FoldOutcome outcome = new(Unread.Fold(options, terminal).Status, made.Count, []);
        if (restraints is not null)
        {
            FoldOutcome[] earlier = stopped is null ? [] : [.. Read([stopped], restraints)];
            FoldOutcome latest = ProteinFolder.MakeAttempts(
                restraints, options with { TimeLimit = work.TimeLeft }, shard, made, work, terminal.Interruption);
            outcome = FoldOutcome.Join([.. earlier, latest], options.Models);
        }

        bool isFinished = outcome.Status == FoldStatus.Finished;
        if (restraints is not null || stopped is null)
        {
            file.Commit(text => Write(text, outcome));
            byte[] progress = [.. MemoryMarshal.AsBytes<int>([.. made])];
            record = record with { IsFinished = isFinished, Checksum = ShardJob.ChecksumOf(path), Progress = progress };
            record.Write(json => json.WriteNumber("attempts", outcome.Attempts));
        }

        string attempts = Wording.Count(outcome.Attempts, "attempt");
        terminal.Say($"Part {shard} {(isFinished ? "made" : "was stopped after")} {attempts}.");
        return ExitCode.Of(FoldSummary.StatusOf(outcome.Status));
    }

    public void Dispose() => file.Dispose();

    private static void Write(TextWriter text, FoldOutcome outcome)
    {
        text.WriteLine("attempt,target,torsions,free errors and couplings");
        foreach (FoldedAttempt folded in outcome.Best)
        {
            double[] values =
                [.. folded.Torsions, .. folded.Free.SelectMany(q => (double[])[q.Errors, q.Couplings])];
            text.WriteLine($"{folded.Attempt},{folded.Target:R},{string.Join(',', values)}");
        }
    }

    private static FoldOutcome Read(ShardRecord part, int torsions, int couplingLists)
    {
        using var source = TextSource.Open(part.Part);
        var table = new TableReader(source, new TableDialect { Separator = ',' });
        var numbers = new NumberReader(table, DecimalMark.Point);
        var best = new List<FoldedAttempt>();
        for (table.SkipTo(1); table.TryRead(out Row row);)
        {
            if (row.Count != 2 + torsions + 2 * couplingLists)
            {
                throw table.Error($"this attempt does not have the molecule's {torsions} torsions");
            }

            var values = new double[row.Count];
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = numbers.Read(row[i]);
            }

            QFactor[] free = [.. values[(2 + torsions)..].Chunk(2).Select(sums => new QFactor(sums[0], sums[1]))];
            best.Add(new FoldedAttempt((int)values[0], values[1], values[2..(2 + torsions)], free));
        }

        return new FoldOutcome(
            FoldStatus.Finished, part.FromSummary(json => json.GetProperty("attempts").GetInt32()), best);
    }
}
