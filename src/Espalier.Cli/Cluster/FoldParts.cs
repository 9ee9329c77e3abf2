using Espalier.Formats;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Ensembles;
using Espalier.Proteins.Folding;
using Espalier.Proteins.Folding.Dynamics;

namespace Espalier.Cli.Cluster;

/// <summary>The output of a shard of <c>fold</c>: a CSV row for each of its best attempts, with every digit.</summary>
internal static class FoldParts
{
    /// <summary>Format 1 has the torsions of amino acids alone, another target, and nothing on couplings.</summary>
    public const int Format = 2;

    public static void Write(OutputFile file, FoldOutcome outcome) => file.Commit(text =>
    {
        text.WriteLine("attempt,target,torsions,free errors and couplings");
        foreach (Conformer conformer in outcome.Best)
        {
            double[] values =
                [.. conformer.Torsions, .. conformer.Free.SelectMany(q => (double[])[q.Errors, q.Couplings])];
            text.WriteLine($"{conformer.Attempt},{conformer.Target:R},{string.Join(',', values)}");
        }
    });

    /// <summary>What one run of all the attempts would have come to.</summary>
    public static FoldOutcome Join(IEnumerable<ShardRecord> parts, RestraintSet restraints, int models)
    {
        int torsions = new Skeleton(restraints.Molecule).Tree.VariableCount;
        return FoldOutcome.Join(
            [.. parts.Select(part => Read(part, torsions, part.Format == 1 ? 0 : restraints.Couplings.Count))], models);
    }

    private static FoldOutcome Read(ShardRecord part, int torsions, int couplingLists)
    {
        using var source = TextSource.Open(part.Part);
        var table = new TableReader(source, new TableDialect { Separator = ',' });
        var numbers = new NumberReader(table, DecimalMark.Point);
        var best = new List<Conformer>();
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
            best.Add(new Conformer((int)values[0], values[1], values[2..(2 + torsions)], free));
        }

        return new FoldOutcome(
            FoldStatus.Finished, part.FromSummary(json => json.GetProperty("attempts").GetInt32()), best);
    }
}
