namespace Espalier.Proteins.Chemistry;

/// <summary>A residue that restraints name.</summary>
/// <param name="Chain">What they call its chain, if anything.</param>
/// <param name="Number">The number that they give it.</param>
/// <param name="Fits">Whether a residue of some name could be meant.</param>
/// <param name="IsPlaced">Whether it fits where it is. It still counts for or against a shift of the others.</param>
internal sealed record Mention(string? Chain, int Number, Func<string, bool> Fits, bool IsPlaced);

/// <summary>Finds the shifts of numbers, and the chains, under which residues would fit a sequence.</summary>
internal static class NumberShifts
{
    private const int MaxRuns = 12, MinResidues = 2;

    /// <summary>The share of a run that must fit, and of the best count that makes a tie.</summary>
    private const double Nearly = 0.9;

    /// <summary>Words for the user, with the option that applies the shifts; null if none fits.</summary>
    public static string? Advise(IEnumerable<Mention> mentions, IEnumerable<(ResidueId Id, string Name)> sequence)
    {
        (ResidueId Id, string Name)[] residues = [.. sequence];
        List<Run> runs = [];
        foreach (IGrouping<string?, Mention> chain in mentions.GroupBy(mention => mention.Chain).Take(MaxRuns))
        {
            List<Mention> left = [.. chain.OrderBy(mention => mention.Number)];
            while (runs.Count < MaxRuns && BestRun(left, residues, runs) is Run run)
            {
                runs.Add(run);
                left.RemoveAll(mention => mention.Number >= run.First && mention.Number <= run.Last);
            }
        }

        return runs.Count == 0
            ? null
            : string.Join(", and ", runs.Select(run => run.Words))
                + $"; for that, add {string.Join(' ', runs.Select(run => run.Option))}";
    }

    /// <summary>The chains of a sequence, with their first and last numbers.</summary>
    public static string Describe(IEnumerable<(ResidueId Id, string Name)> sequence) => string.Join(
        ", ",
        from chain in sequence.GroupBy(residue => residue.Id.Chain).Take(MaxRuns)
        select $"{chain.First().Id} to {chain.Last().Id}");

    private static Run? BestRun(List<Mention> mentions, (ResidueId Id, string Name)[] residues, List<Run> taken)
    {
        Dictionary<(string Chain, long Shift), List<Mention>> fitting = [];
        foreach (Mention mention in mentions)
        {
            foreach ((ResidueId id, _) in residues.Where(residue => mention.Fits(residue.Name)))
            {
                (string, long) move = (id.Chain, (long)id.Number - mention.Number);
                fitting.TryAdd(move, []);
                fitting[move].Add(mention);
            }
        }

        int most = fitting.Values.Select(Gain).DefaultIfEmpty().Max();

        // One residue alone is telling only if it is unusual.
        bool isLigand = fitting.Values.ToArray() is [[Mention only]]
            && !residues.Any(residue => only.Fits(residue.Name) && AminoAcids.Identify(residue.Name) is not null);
        return (
            from move in fitting
            where Gain(move.Value) >= Math.Max(Nearly * most, isLigand ? 1 : MinResidues)
            let run = RunOf(move.Key.Chain, move.Key.Shift, move.Value, residues)
            where move.Value.Count >= Nearly * mentions.Count(one => one.Number >= run.First && one.Number <= run.Last)
            orderby taken.Exists(other => other.NewChain == run.NewChain),
                run.NewChain != run.Chain,
                Gain(move.Value) < most && Math.Abs(run.Shift) > 0,
                Math.Abs(run.Shift)
            select run).FirstOrDefault();

        static int Gain(List<Mention> moved) => moved.Count(mention => !mention.IsPlaced);
    }

    /// <summary>The run spans the whole chain, so that it takes along the residues that fitted by chance.</summary>
    private static Run RunOf(string chain, long shift, List<Mention> moved, (ResidueId Id, string Name)[] residues)
    {
        long[] numbers = moved is [Mention ligand]
            ? [ligand.Number]
            : [.. residues.Where(residue => residue.Id.Chain == chain).Select(residue => residue.Id.Number - shift)];
        return new Run(moved[0].Chain, numbers.Min(), numbers.Max(), chain, shift);
    }

    private sealed record Run(string? Chain, long First, long Last, string NewChain, long Shift)
    {
        public string Words =>
            (First == Last ? $"residue {Prefix(Chain)}{First}" : $"residues {Prefix(Chain)}{First} to {Last}")
            + " would fit "
            + (NewChain.Length > 0 ? $"chain {NewChain}" : "the chain")
            + (Shift == 0 ? " with no shift" : $" with a shift of {Shift:+0;-0}");

        public string Option => $"--renumber={Prefix(Chain)}{First}..{Last}={NewChain}:{First + Shift}";

        private static string Prefix(string? chain) => chain is null ? "" : $"{chain}:";
    }
}
