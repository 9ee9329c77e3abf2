using Espalier.Formats;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Folding;

namespace Espalier.Cli.Cluster;

/// <summary>The output of a shard of <c>fold</c>: a CSV row for each of its best attempts, with every digit.</summary>
internal static class FoldParts
{
    public static void Write(OutputFile file, FoldOutcome outcome) => file.Commit(text =>
    {
        text.WriteLine("attempt,target,torsions");
        foreach (Conformer conformer in outcome.Best)
        {
            text.WriteLine($"{conformer.Attempt},{conformer.Target:R},{string.Join(',', conformer.Torsions)}");
        }
    });

    /// <summary>What one run of all the attempts would have come to.</summary>
    public static FoldOutcome Join(IEnumerable<ShardRecord> parts, RestraintSet restraints, int models)
    {
        int torsions = new Skeleton(restraints.Molecule).Tree.VariableCount;
        return FoldOutcome.Join([.. parts.Select(part => Read(part, torsions))], models);
    }

    private static FoldOutcome Read(ShardRecord part, int torsions)
    {
        using var source = TextSource.Open(part.Part);
        var table = new TableReader(source, new TableDialect { Separator = ',' });
        var numbers = new NumberReader(table, DecimalMark.Point);
        var best = new List<Conformer>();
        for (table.SkipTo(1); table.TryRead(out Row row);)
        {
            if (row.Count != torsions + 2)
            {
                throw table.Error($"this attempt does not have the molecule's {torsions} torsions");
            }

            var values = new double[row.Count];
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = numbers.Read(row[i]);
            }

            best.Add(new Conformer((int)values[0], values[1], values[2..]));
        }

        return new FoldOutcome(
            FoldStatus.Finished, part.FromSummary(json => json.GetProperty("attempts").GetInt32()), best);
    }
}
