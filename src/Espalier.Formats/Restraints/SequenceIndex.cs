using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>The amino acids of a draft's sequence, joined into chains, and the residue that a query means.</summary>
internal sealed class SequenceIndex
{
    /// <summary>The residue is not in the sequence, or has another name there.</summary>
    public const int Unknown = -1;

    /// <summary>The residue is in the sequence, but is a ligand or a dummy.</summary>
    public const int NotBuilt = -2;

    /// <summary>The tables of distances between residues grow as the square of this.</summary>
    private const int MaxResidues = 5000;

    private readonly Dictionary<string, List<(string Chain, int Residue)>> byCode = [];
    private readonly bool ignoresChains;

    public SequenceIndex(Draft draft)
    {
        SequenceEntry? previous = null;
        int ringStart = -1;
        foreach (IGrouping<string, SequenceEntry> chain in draft.Sequence.GroupBy(entry => entry.Chain))
        {
            SequenceEntry[] entries = [.. chain];
            bool isApart = entries.Count(entry => entry.Linking != "dummy") == 1;
            foreach ((int i, SequenceEntry entry) in entries.Index())
            {
                bool isBuilt = IsBuilt(entry, isApart && entry.Linking is null, draft);
                isApart = entry.Linking == "end" || (isApart && !isBuilt);
                Register(entry, isBuilt ? Residues.Count : NotBuilt);
                if (isBuilt)
                {
                    Add(entry, startsChain: i == 0 || previous is null || !AreJoined(previous, entry, ringStart >= 0));
                    if (entry.Linking == "cyclic")
                    {
                        ringStart = CloseRing(ringStart);
                    }
                }

                previous = isBuilt ? entry : null;
            }
        }

        // A table for one chain may call it anything, so long as it does not name two.
        ignoresChains = Residues.DistinctBy(residue => residue.Id.Chain).Count() == 1
            && draft.Lists.SelectMany(list => list.Ends).SelectMany(end => end)
                .Select(query => query.Chain).OfType<string>().Distinct().Count() == 1;
    }

    public List<Residue> Residues { get; } = [];

    /// <summary>The last and first residue of each cyclic chain.</summary>
    public List<(int Last, int First)> Rings { get; } = [];

    /// <summary>A position in <see cref="Residues"/>, <see cref="Unknown"/> or <see cref="NotBuilt"/>.</summary>
    public int Find(AtomQuery query)
    {
        List<(string Chain, int Residue)> numbered = byCode.GetValueOrDefault(query.Code ?? "", []);
        List<(string Chain, int Residue)> named = numbered.FindAll(candidate => candidate.Chain == query.Chain);
        if ((named.Count == 0 && (query.Chain is null || ignoresChains) ? numbered : named) is not [(_, int residue)])
        {
            return Unknown;
        }

        return residue == NotBuilt || query.ResidueName is null || IsCalled(Residues[residue], query.ResidueName)
            ? residue
            : Unknown;
    }

    /// <summary>CYANA's restraints may keep the c of a cis residue.</summary>
    private static bool IsCalled(Residue residue, string name) =>
        name == residue.Name
            || (AminoAcids.Identify(name) ?? AminoAcids.Identify(name.TrimStart('c')))?.Name == residue.Name;

    /// <summary>What is not an amino acid is a ligand if it stands apart from any chain, and else an error.</summary>
    private static bool IsBuilt(SequenceEntry entry, bool isApart, Draft draft)
    {
        if (entry.Linking == "dummy" || AminoAcids.Identify(entry.Name) is not null)
        {
            return entry.Linking != "dummy";
        }

        if (entry.Linking is not ("single" or "nonlinear") && !isApart)
        {
            throw entry.Place.Error(
                $"residue {entry.Code} is {entry.Name}, but only the twenty standard amino acids can be built");
        }

        draft.Warnings.Add($"{entry.Place}: the ligand {entry.Name} {entry.Chain}:{entry.Code} is left out");
        return false;
    }

    private static bool AreJoined(SequenceEntry previous, SequenceEntry next, bool isInRing) =>
        previous.Linking is not ("end" or "single")
        && next.Linking is not ("start" or "single")
        && (previous.Linking, next.Linking) is not ("break", "break")
        && (isInRing || (previous.Linking != "cyclic" && next.Linking != "cyclic"));

    private static ResidueId IdOf(SequenceEntry entry)
    {
        int end = entry.Code is [_, .., char last] && char.IsAsciiLetter(last)
            ? entry.Code.Length - 1
            : entry.Code.Length;
        return Numbers.TryParse(entry.Code.AsSpan(0, end), out int number)
            ? new ResidueId(entry.Chain, number, entry.Code[end..])
            : throw entry.Place.Error($"'{entry.Code}' is not a residue number, with or without an insertion code");
    }

    private void Register(SequenceEntry entry, int residue)
    {
        byCode.TryAdd(entry.Code, []);
        if (byCode[entry.Code].Exists(known => known.Chain == entry.Chain))
        {
            throw entry.Place.Error($"residue {entry.Chain}:{entry.Code} is in the sequence twice");
        }

        byCode[entry.Code].Add((entry.Chain, residue));
    }

    private void Add(SequenceEntry entry, bool startsChain)
    {
        if (Residues.Count == MaxResidues)
        {
            throw entry.Place.Error($"the sequence is longer than the limit of {MaxResidues} residues");
        }

        (string name, string variant) = AminoAcids.Identify(entry.Name)!.Value;
        var residue = new Residue(IdOf(entry), name)
        {
            StartsChain = startsChain,
            HasAmine = startsChain,
            HasCarboxyl = true,
            IsCis = entry.IsCis,
            Variant = variant,
        };
        if (!startsChain)
        {
            Residues[^1] = Residues[^1] with { HasCarboxyl = false };
        }

        Residues.Add((entry.Variant ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries).Aggregate(residue, Vary));

        Residue Vary(Residue plain, string change) =>
            change is ['-', 'H', ..] or "-OXT" or "+OXT" || (change is ['+', 'H', ..] && CanCarry(plain, change))
                ? plain.With(change)
                : throw entry.Place.Error(
                    $"cannot build {name} with the variant '{change}': only its protons may vary");
    }

    private static bool CanCarry(Residue residue, string change) =>
        AminoAcids.TemplateOf(residue.With(change)).Atoms.Exists(atom => atom.Name == change[1..]);

    /// <summary>The first residue marked cyclic opens a ring, and the next one closes it.</summary>
    private int CloseRing(int start)
    {
        if (start >= 0)
        {
            Rings.Add((Residues.Count - 1, start));
        }

        return start >= 0 ? -1 : Residues.Count - 1;
    }
}
