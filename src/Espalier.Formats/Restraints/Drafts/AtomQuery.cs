namespace Espalier.Formats.Restraints.Drafts;

/// <summary>
/// Atoms by their chain, their residue's number and name, and their own name. What the file does not say is null. The
/// name may be a pattern. In XPLOR any of the four may be, or a range such as <c>4:9</c>, and null means all.
/// </summary>
internal sealed record AtomQuery(string? Chain, string? Code, string? ResidueName, string? Name)
{
    /// <summary>What the atoms must meet as well.</summary>
    public Condition[] Conditions { get; init; } = [];

    /// <summary>Whether it names no one residue, so that all must be searched.</summary>
    public bool IsSearch => Code is null || IsPattern(Code) || IsPattern(Chain) || IsPattern(ResidueName);

    /// <summary>A plus is a wildcard too, but ends many names of residues.</summary>
    public static bool IsPattern(string? text) => text.AsSpan().ContainsAny("*%#:");

    public override string ToString() =>
        string.Join(' ', ((string?[])[Chain is null ? Code : $"{Chain}:{Code}", ResidueName, Name]).OfType<string>());
}

/// <summary>How an atom stands to some others.</summary>
internal enum Relation
{
    Among,
    NotAmong,
    InResidueOf,
    BondedTo,
}

/// <summary>That an atom has a relation to the union of some queries.</summary>
internal sealed record Condition(Relation Relation, AtomQuery[] Others);
