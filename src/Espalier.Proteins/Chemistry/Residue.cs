namespace Espalier.Proteins.Chemistry;

/// <summary>One residue of a sequence. An amino acid has its standard name.</summary>
internal sealed record Residue(ResidueId Id, string Name)
{
    /// <summary>Whether no bond of a backbone joins it to the residue before it in the list.</summary>
    public bool StartsChain { get; init; }

    /// <summary>Whether its nitrogen is a free amine.</summary>
    public bool HasAmine { get; init; }

    /// <summary>Whether its carbonyl is a free acid.</summary>
    public bool HasCarboxyl { get; init; }

    /// <summary>Whether a link, and not the sequence, joins its nitrogen to another residue.</summary>
    public bool HasLinkedAmide { get; init; }

    /// <summary>Whether a link other than a disulfide ends on its side chain.</summary>
    public bool HasLinkedSideChain { get; init; }

    /// <summary>Its atoms, unless it is one of the twenty amino acids or the <see cref="CommonResidues"/>.</summary>
    public Component? Component { get; init; }

    /// <summary>Whether it is one of the twenty.</summary>
    public bool IsStandard { get; init; } = true;

    /// <summary>Whether it is no amino acid, and no part of a chain.</summary>
    public bool IsLigand { get; init; }

    /// <summary>Whether the peptide bond before it is cis.</summary>
    public bool IsCis { get; init; }

    /// <summary>
    /// Atoms added and removed, as NEF writes them: <c>-HD1,+HE2</c>. The last word on an atom counts.
    /// </summary>
    public string Variant { get; init; } = "";

    public bool Has(string atom) =>
        Variant.Split(',').LastOrDefault(change => change.Length > 1 && change[1..] == atom) is string change
            ? change[0] == '+'
            : !AminoAcids.IsOptional(Name, atom);

    public Residue With(string change) => this with { Variant = $"{Variant},{change}" };

    public override string ToString() => $"{Id} {Name}";
}
