namespace Espalier.Proteins;

/// <summary>One atom of one model, with its position in ångströms.</summary>
/// <param name="Residue">The residue that it belongs to.</param>
/// <param name="ResidueName">As the file has it, such as <c>ALA</c> or <c>HIE</c>.</param>
/// <param name="Name">As the file has it, such as <c>CA</c>, without blanks around it.</param>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
/// <param name="Z">The third coordinate.</param>
public readonly record struct Atom(ResidueId Residue, string ResidueName, string Name, double X, double Y, double Z)
{
    /// <summary>The element's symbol in capitals, or null if the file does not say.</summary>
    public string? Element { get; init; }

    /// <summary>Whether it is a HETATM record: a ligand, water or a modified residue.</summary>
    public bool IsHetero { get; init; }

    /// <summary>The chain's <c>label_asym_id</c> in an mmCIF file, which may differ from the author's name.</summary>
    public string? LabelChain { get; init; }
}
