using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Restraints.Readers;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>
/// The residues of a draft's sequence that the molecule will have, joined into chains: the twenty amino acids, and any
/// other whose atoms a model shows.
/// </summary>
internal sealed class ResidueList
{
    /// <summary>The tables of distances between residues grow as the square of this.</summary>
    private const int MaxResidues = 5000;

    private const int MaxNamed = 5;

    private readonly List<string> warnings;
    private int ringStart = -1;

    public ResidueList(Draft draft, bool hasModel)
    {
        warnings = draft.Warnings;
        foreach (IGrouping<string, SequenceEntry> chain in draft.Sequence.GroupBy(entry => entry.Chain))
        {
            SequenceEntry? previous = null;
            foreach (SequenceEntry entry in chain)
            {
                bool isBuilt = entry.Linking != "dummy"
                    && (AminoAcids.Identify(entry.Name) is not null || entry.Atoms is not null);
                Entries.Add((entry, isBuilt ? Residues.Count : SequenceIndex.NotBuilt));
                if (isBuilt)
                {
                    Add(entry, startsChain: previous is null || !AreJoined(previous, entry));
                }

                previous = isBuilt ? entry : null;
            }
        }

        WarnOfLeftOut(hasModel);
    }

    public List<Residue> Residues { get; } = [];

    /// <summary>Each entry, with its place among the residues or <see cref="SequenceIndex.NotBuilt"/>.</summary>
    public List<(SequenceEntry Entry, int Residue)> Entries { get; } = [];

    /// <summary>The last and first residue of each cyclic chain.</summary>
    public List<(int Last, int First)> Rings { get; } = [];

    private static ResidueId IdOf(SequenceEntry entry)
    {
        int end = entry.Code is [_, .., char last] && char.IsAsciiLetter(last)
            ? entry.Code.Length - 1
            : entry.Code.Length;
        return Numbers.TryParse(entry.Code.AsSpan(0, end), out int number)
            ? new ResidueId(entry.Chain, number, entry.Code[end..])
            : throw entry.Place.Error($"'{entry.Code}' is not a residue number, with or without an insertion code");
    }

    private static bool CanCarry(Residue residue, string change) =>
        AminoAcids.TemplateOf(residue.With(change)).Atoms.Exists(atom => atom.Name == change[1..]);

    private bool AreJoined(SequenceEntry previous, SequenceEntry next) =>
        previous.Linking is not ("end" or "single" or "break" or "nonlinear")
        && next.Linking is not ("start" or "single" or "nonlinear")
        && (ringStart >= 0 || (previous.Linking != "cyclic" && next.Linking != "cyclic"));

    private void Add(SequenceEntry entry, bool startsChain)
    {
        if (Residues.Count == MaxResidues)
        {
            throw entry.Place.Error($"the sequence is longer than the limit of {MaxResidues} residues");
        }

        if (!startsChain)
        {
            Residues[^1] = Residues[^1] with { HasCarboxyl = false };
        }

        Residues.Add(AminoAcids.Identify(entry.Name) is (string name, string variant)
            ? AminoAcid(entry, new Residue(IdOf(entry), name) { StartsChain = startsChain, Variant = variant })
            : new Residue(IdOf(entry), entry.Atoms![0].ResidueName)
            {
                StartsChain = startsChain,
                Observed = new ObservedResidue(entry.Atoms),
                IsLigand = entry.Linking is "single" or "nonlinear" || entry.Atoms.Length == 1,
            });

        // The first residue marked cyclic opens a ring, and the next one closes it.
        if (entry.Linking == "cyclic")
        {
            Rings.AddRange(ringStart >= 0 ? [(Residues.Count - 1, ringStart)] : []);
            ringStart = ringStart >= 0 ? -1 : Residues.Count - 1;
        }
    }

    /// <summary>One that is marked as mid-chain keeps that form at a chain's end, unless a model differs.</summary>
    private Residue AminoAcid(SequenceEntry entry, Residue plain)
    {
        bool showsAmine = entry.Atoms?.Any(atom => atom.Name is "H3" or "HT3" or "3H") == true;
        Residue residue = plain with
        {
            HasAmine = plain.StartsChain && (showsAmine || entry.Linking is not ("middle" or "break" or "end")),
            HasCarboxyl = entry.Linking is not ("middle" or "break" or "start"),
            IsCis = entry.IsCis,
        };
        foreach (string change in (entry.Variant ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            if (change is ['-', 'H', ..] or "-OXT" or "+OXT" || (change is ['+', 'H', ..] && CanCarry(residue, change)))
            {
                residue = residue.With(change);
            }
            else
            {
                warnings.Add($"{entry.Place}: the variant '{change}' of {residue} is ignored: only protons may vary");
            }
        }

        return residue;
    }

    private void WarnOfLeftOut(bool hasModel)
    {
        SequenceEntry[] leftOut =
        [
            .. from one in Entries
               where one.Residue == SequenceIndex.NotBuilt && one.Entry.Linking != "dummy"
               where !StructureSequence.IsWater(one.Entry.Name)
               select one.Entry,
        ];
        if (leftOut.Length > 0)
        {
            string names = string.Join(", ", leftOut.Take(MaxNamed).Select(one => $"{one.Name} {one.Chain}:{one.Code}"))
                + (leftOut.Length > MaxNamed ? $" and {leftOut.Length - MaxNamed} more" : "");
            string cause = hasModel ? "not in the model" : "none of the twenty amino acids";
            warnings.Add($"{leftOut[0].Place}: left out for being {cause}: {names}");
        }
    }
}
