using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Drafts;

/// <summary>What the files say, in one form for all formats, before any name is looked up.</summary>
internal sealed class Draft
{
    /// <summary>Far more than a molecule may have, to leave room for waters and linkers.</summary>
    private const int MaxEntries = 100_000;

    public List<SequenceEntry> Sequence { get; } = [];

    public List<DraftLink> Links { get; } = [];

    public List<DraftList> Lists { get; } = [];

    /// <summary>The residues that a dictionary defines, by their names in capitals.</summary>
    public Dictionary<string, Component> Components { get; init; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Every query of the restraints.</summary>
    public IEnumerable<AtomQuery> Queries => Lists.SelectMany(list => list.Queries);

    public void AddResidue(SequenceEntry entry) => Sequence.Add(Sequence.Count < MaxEntries
        ? entry
        : throw entry.Place.Error($"the sequence is longer than the limit of {MaxEntries} entries"));

    public DraftList AddList(string name, RestraintKind kind, Dialect dialect)
    {
        Lists.Add(new DraftList(name, kind, dialect));
        return Lists[^1];
    }

    /// <summary>Replaces each query of the restraints and the links.</summary>
    public void ChangeQueries(Func<AtomQuery, AtomQuery> change)
    {
        // Rows may share their ends.
        foreach (AtomQuery[] end in Lists.SelectMany(list => list.Rows).SelectMany(row => row.Ends).Distinct())
        {
            Array.ConvertAll(end, query => change(query)).CopyTo(end, 0);
        }

        for (int i = 0; i < Links.Count; i++)
        {
            Links[i] = Links[i] with { First = change(Links[i].First), Second = change(Links[i].Second) };
        }
    }
}

/// <summary>A line of a file, or the whole of it for 0.</summary>
internal readonly record struct Place(string File, int Line)
{
    public InputException Error(string cause) => new(File, Line, cause);

    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}

/// <summary>
/// A residue, a ligand or a linker. Its <see cref="Linking"/> and <see cref="Variant"/> are as in NEF.
/// </summary>
internal sealed record SequenceEntry(Place Place, string Chain, string Code, string Name)
{
    public string? Linking { get; init; }

    public string? Variant { get; init; }

    public bool IsCis { get; init; }

    /// <summary>What else the file calls its chain.</summary>
    public string? OtherChainName { get; init; }

    /// <summary>Its atoms in the model that is checked, or else in the structure that gave the sequence.</summary>
    public Atom[]? Atoms { get; init; }
}

/// <summary>A covalent bond, or one to a metal, that the sequence does not imply.</summary>
internal sealed record DraftLink(Place Place, AtomQuery First, AtomQuery Second);

/// <summary>
/// Two or four ends, each the union of its queries, with limits in ångströms or degrees. Both limits of a coupling are
/// its value.
/// </summary>
internal sealed record DraftRow(AtomQuery[][] Ends, double? Lower, double? Upper, double Weight = 1)
{
    /// <summary>Rows of a restraint that share this must all hold. The others are alternatives.</summary>
    public string? Combination { get; init; }
}

/// <summary>Why a restraint is not used.</summary>
/// <param name="Reason">What it has, as in "no limits".</param>
/// <param name="Example">The atom or the words at fault.</param>
internal sealed record Flaw(string Reason, string? Example = null)
{
    /// <summary>Whether it restrains nothing anyway, so that a model is checked in full without it.</summary>
    public bool IsVoid { get; init; }
}

internal sealed record DraftRestraint(string Id, Place Place, List<DraftRow> Rows)
{
    /// <summary>What the reader found wrong with it.</summary>
    public Flaw? Flaw { get; set; }
}

internal sealed record DraftList(string Name, RestraintKind Kind, Dialect Dialect)
{
    public List<DraftRestraint> Restraints { get; } = [];

    /// <summary>Whether HB2 may mean HB3 and so on, since the format does not say which pairs were assigned.</summary>
    public bool HasOpenStereoPairs { get; set; }

    public IEnumerable<DraftRow> Rows => Restraints.SelectMany(restraint => restraint.Rows);

    public IEnumerable<AtomQuery> Queries => Rows.SelectMany(row => row.Ends).SelectMany(end => end);

    /// <summary>Adds a restraint of a format that has no ids, so that its line must serve as one.</summary>
    public void Add(Place place, params List<DraftRow> rows) => Restraints.Add(new($"line {place.Line}", place, rows));

    /// <summary>Counts a restraint that cannot be used.</summary>
    public void Add(Place place, Flaw flaw) => Restraints.Add(new($"line {place.Line}", place, []) { Flaw = flaw });
}
