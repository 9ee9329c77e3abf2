namespace Espalier.Proteins.Chemistry;

/// <summary>A residue that restraints name, and whether a residue of some name could be meant.</summary>
internal sealed record Misfit(string? Chain, int Number, Func<string, bool> Fits)
{
    /// <summary>Whether it fits where it is. It still counts for or against a shift of its neighbours.</summary>
    public bool IsPlaced { get; init; }
}

/// <summary>Finds the shifts of numbers, and the chains, under which residues would fit a sequence.</summary>
internal static class NumberShifts
{
    private const int MaxRuns = 12, MinResidues = 2;

    /// <summary>The share of a run that must fit, and of the best count that makes a tie.</summary>
    private const double Nearly = 0.9;

    /// <summary>Words for the user, with the option that applies the shifts; null if none fits.</summary>
    public static string? Advise(IEnumerable<Misfit> misfits, IEnumerable<(ResidueId Id, string Name)> sequence)
    {
        (ResidueId Id, string Name)[] residues = [.. sequence];
        List<Run> runs = [];
        foreach (IGrouping<string?, Misfit> chain in misfits.GroupBy(misfit => misfit.Chain).Take(MaxRuns))
        {
            List<Misfit> left = [.. chain.OrderBy(misfit => misfit.Number)];
            while (runs.Count < MaxRuns && BestRun(left, residues, runs) is Run run)
            {
                runs.Add(run);
                left.RemoveAll(misfit => misfit.Number >= run.First && misfit.Number <= run.Last);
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

    private static Run? BestRun(List<Misfit> misfits, (ResidueId Id, string Name)[] residues, List<Run> taken)
    {
        Dictionary<(string Chain, long Shift), List<Misfit>> fitting = [];
        foreach (Misfit misfit in misfits)
        {
            foreach ((ResidueId id, _) in residues.Where(residue => misfit.Fits(residue.Name)))
            {
                (string, long) move = (id.Chain, (long)id.Number - misfit.Number);
                fitting.TryAdd(move, []);
                fitting[move].Add(misfit);
            }
        }

        int most = fitting.Values.Select(Gain).DefaultIfEmpty().Max();
        return (
            from move in fitting
            where Gain(move.Value) >= Math.Max(Nearly * most, MinResidues)
            let run = RunOf(move.Key.Chain, move.Key.Shift, move.Value, residues)
            where move.Value.Count >= Nearly * misfits.Count(one => one.Number >= run.First && one.Number <= run.Last)
            orderby taken.Exists(other => other.NewChain == run.NewChain),
                run.NewChain != run.Chain,
                Gain(move.Value) < most && Math.Abs(run.Shift) > 0,
                Math.Abs(run.Shift)
            select run).FirstOrDefault();

        static int Gain(List<Misfit> moved) => moved.Count(misfit => !misfit.IsPlaced);
    }

    /// <summary>The run spans the whole chain, so that it takes along the residues that fitted by chance.</summary>
    private static Run RunOf(string chain, long shift, List<Misfit> moved, (ResidueId Id, string Name)[] residues)
    {
        int[] numbers = [.. residues.Where(residue => residue.Id.Chain == chain).Select(residue => residue.Id.Number)];
        return new Run(moved[0].Chain, numbers.Min() - shift, numbers.Max() - shift, chain, shift);
    }

    private sealed record Run(string? Chain, long First, long Last, string NewChain, long Shift)
    {
        public string Words => $"residues {Prefix(Chain)}{First} to {Last} would fit "
            + (NewChain.Length > 0 ? $"chain {NewChain}" : "the chain")
            + (Shift == 0 ? " as they are numbered" : $" with a shift of {Shift:+0;-0}");

        public string Option => $"--renumber={Prefix(Chain)}{First}..{Last}={NewChain}:{First + Shift}";

        private static string Prefix(string? chain) => chain is null ? "" : $"{chain}:";
    }
}
