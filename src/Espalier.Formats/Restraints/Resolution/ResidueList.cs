using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Restraints.Readers;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>
/// The residues of a draft's sequence that the molecule will have, joined into chains: those whose geometry we know,
/// and any other whose atoms a dictionary or a structure shows.
/// </summary>
internal sealed class ResidueList
{
    /// <summary>The tables of distances between residues grow as the square of this.</summary>
    private const int MaxResidues = 5000;

    private const int MaxNamed = 5;

    private readonly Draft draft;
    private readonly ResolveOptions options;
    private readonly HashSet<string?> restrained;
    private int ringStart = -1;

    public ResidueList(Draft draft, ResolveOptions options)
    {
        this.draft = draft;
        this.options = options;
        restrained = [.. draft.Queries.Select(query => query.Code)];
        foreach (IGrouping<string, SequenceEntry> chain in draft.Sequence.GroupBy(entry => entry.Chain))
        {
            SequenceEntry? previous = null;
            foreach (SequenceEntry entry in chain)
            {
                Residue? residue = entry.Linking == "dummy" ? null : ResidueOf(entry);
                Entries.Add((entry, residue is null ? SequenceIndex.NotBuilt : Residues.Count));
                if (residue is not null)
                {
                    bool isJoined = previous is not null && AreJoined(previous, entry) && TryJoin(entry, residue);
                    Add(entry, residue with { StartsChain = !isJoined, IsCis = entry.IsCis });
                }

                previous = residue is null ? null : entry;
            }
        }

        for (int i = 0; i < Residues.Count; i++)
        {
            bool isAlone = Residues[i].StartsChain && (i + 1 == Residues.Count || Residues[i + 1].StartsChain);
            Residues[i] = Residues[i] with { IsLigand = isAlone && !Residues[i].IsStandard };
        }

        WarnOfLeftOut();
    }

    public List<Residue> Residues { get; } = [];

    /// <summary>Each entry, with its place among the residues or <see cref="SequenceIndex.NotBuilt"/>.</summary>
    public List<(SequenceEntry Entry, int Residue)> Entries { get; } = [];

    /// <summary>The last and first residue of each cyclic chain.</summary>
    public List<(int Last, int First)> Rings { get; } = [];

    private static ResidueId IdOf(SequenceEntry entry) =>
        ResidueCode.Parse(entry.Code) is (int number, string insertion)
            ? new ResidueId(entry.Chain, number, insertion)
            : throw entry.Place.Error($"'{entry.Code}' is not a residue number, with or without an insertion code");

    private static bool CanCarry(Residue residue, string change) =>
        CommonResidues.TemplateOf(residue.With(change)).Atoms.Exists(atom => atom.Name == change[1..]);

    /// <summary>A carbonyl takes an amine, and O3′ a phosphate.</summary>
    private static bool CanJoin(Residue previous, Residue next)
    {
        string? tail = previous.Component is Component one ? one.Atoms.ElementAtOrDefault(one.Tail)?.Element
            : previous.Name is "NH2" or "NME" ? null : "C";
        string? head = next.Component is Component other ? other.Atoms.ElementAtOrDefault(other.Head)?.Element
            : next.Name == "ACE" ? null : "N";
        return (tail, head) is ("C", "N") or ("O", "P");
    }

    /// <summary>Only some formats say that a residue is in a chain. In others a ligand may just follow one.</summary>
    private bool TryJoin(SequenceEntry entry, Residue residue)
    {
        bool canJoin = CanJoin(Residues[^1], residue);
        if (!canJoin && options.Model is null && entry.Linking is "middle" or "end")
        {
            draft.Warnings.Add($"{entry.Place}: only a link can join {residue} to {Residues[^1]}, "
                + "since a chain runs from an atom named C to N, or from O3' to P");
        }

        return canJoin;
    }

    /// <summary>Null if nothing tells its atoms.</summary>
    private Residue? ResidueOf(SequenceEntry entry)
    {
        if (AminoAcids.Identify(entry.Name) is (string standard, string variant))
        {
            return new Residue(IdOf(entry), standard) { Variant = variant };
        }

        if (options.IsForFormat1 || (StructureSequence.IsWater(entry.Name) && !restrained.Contains(entry.Code)))
        {
            return null;
        }

        string name = entry.Atoms?[0].ResidueName ?? entry.Name.ToUpperInvariant();
        Component? seen = entry.Atoms is null ? null : Component.OfModel(entry.Atoms);
        bool isCommon = options.Model is null && CommonResidues.Has(name);

        // A crystal structure has no hydrogens, and the restraints need them.
        Component? component = options.Model is not null ? seen
            : draft.Components.GetValueOrDefault(name)
                ?? (isCommon && seen?.HasHydrogens != true ? null : seen)
                ?? CommonResidues.IonOf(name);
        if (options.Model is null && component?.IsCollapsed == true)
        {
            throw entry.Place.Error($"{name} {entry.Chain}:{entry.Code} has atoms on one spot; give a --component");
        }

        return component is null && !isCommon
            ? null
            : new Residue(IdOf(entry), name) { IsStandard = false, Component = component };
    }

    private bool AreJoined(SequenceEntry previous, SequenceEntry next) =>
        previous.Linking is not ("end" or "single" or "break" or "nonlinear")
        && next.Linking is not ("start" or "single" or "nonlinear")
        && (ringStart >= 0 || (previous.Linking != "cyclic" && next.Linking != "cyclic"));

    private void Add(SequenceEntry entry, Residue residue)
    {
        if (Residues.Count == MaxResidues)
        {
            throw entry.Place.Error($"the sequence is longer than the limit of {MaxResidues} residues");
        }

        if (!residue.StartsChain)
        {
            Residues[^1] = Residues[^1] with { HasCarboxyl = false };
        }

        Residues.Add(residue.Component is null
            ? AminoAcid(entry, residue)
            : residue with { Variant = entry.Variant ?? "" });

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
        };
        foreach (string change in (entry.Variant ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            if (change is ['-', 'H', ..] or "-OXT" or "+OXT" || (change is ['+', 'H', ..] && CanCarry(residue, change)))
            {
                residue = residue.With(change);
            }
            else
            {
                draft.Warnings.Add(
                    $"{entry.Place}: the variant '{change}' of {residue} is ignored: only protons may vary");
            }
        }

        return residue;
    }

    private void WarnOfLeftOut()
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
            string cause = options.Model is not null ? "not being in the model"
                : options.IsForFormat1 ? "being none of the twenty amino acids"
                : "lack of a --component, or of a structure as --sequence";
            draft.Warnings.Add($"{leftOut[0].Place}: left out for {cause}: {names}");
        }
    }
}
