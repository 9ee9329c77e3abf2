using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>What the files say, in one form for all formats, before any name is looked up.</summary>
internal sealed class Draft
{
    public List<SequenceEntry> Sequence { get; } = [];

    /// <summary>Covalent bonds that the sequence does not imply.</summary>
    public List<(Place Place, AtomQuery First, AtomQuery Second)> Links { get; } = [];

    public List<DraftList> Lists { get; } = [];

    public List<string> Warnings { get; } = [];

    public DraftList AddList(string name, RestraintKind kind, Dialect dialect)
    {
        Lists.Add(new DraftList(name, kind, dialect));
        return Lists[^1];
    }
}

/// <summary>A line of a file.</summary>
internal readonly record struct Place(string File, int Line)
{
    public InputException Error(string cause) => new(File, Line, cause);

    public override string ToString() => $"{File}:{Line}";
}

/// <summary>
/// A residue, a ligand or a linker. Its <see cref="Linking"/> and <see cref="Variant"/> are as in NEF.
/// </summary>
internal sealed record SequenceEntry(Place Place, string Chain, string Code, string Name)
{
    public string? Linking { get; init; }

    public string? Variant { get; init; }

    public bool IsCis { get; init; }
}

/// <summary>An atom's name or a pattern, in a residue. What the file does not say is null.</summary>
internal sealed record AtomQuery(string? Chain, string? Code, string? ResidueName, string? Name)
{
    public override string ToString() =>
        string.Join(' ', ((string?[])[Chain is null ? Code : $"{Chain}:{Code}", ResidueName, Name]).OfType<string>());
}

/// <summary>Two or four ends, each the union of its queries, with limits in ångströms or degrees.</summary>
internal sealed record DraftRow(AtomQuery[][] Ends, double? Lower, double? Upper, double Weight = 1)
{
    /// <summary>Rows of a restraint that share this must all hold. The others are alternatives.</summary>
    public string? Combination { get; init; }
}

internal sealed record DraftRestraint(string Id, Place Place, List<DraftRow> Rows);

internal sealed record DraftList(string Name, RestraintKind Kind, Dialect Dialect)
{
    public List<DraftRestraint> Restraints { get; } = [];

    public IEnumerable<DraftRow> Rows => Restraints.SelectMany(restraint => restraint.Rows);

    public IEnumerable<AtomQuery[]> Ends => Rows.SelectMany(row => row.Ends);

    /// <summary>Adds a restraint of a format that has no ids, so that its line must serve as one.</summary>
    public void Add(Place place, params List<DraftRow> rows) => Restraints.Add(new($"line {place.Line}", place, rows));
}
