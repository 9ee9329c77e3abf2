using Espalier.Proteins;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>How the names in restraints are looked up.</summary>
internal sealed record ResolveOptions
{
    /// <summary>
    /// The model to be checked, and its file. It gives the sequence if nothing else does, and the atoms of the residues
    /// that cannot be built.
    /// </summary>
    public (MolecularStructure Structure, string File)? Model { get; init; }

    /// <summary>Whether the atoms of every stereo pair may change places.</summary>
    public bool FloatsStereoPairs { get; init; }

    /// <summary>
    /// Whether to build only the twenty amino acids, disulfides and peptide bonds, and to use no couplings. Shards of
    /// format 1 hold the torsions of that molecule.
    /// </summary>
    public bool IsForFormat1 { get; init; }

    /// <summary>The files of the restraints, which a report names.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    public CancellationToken Cancellation { get; init; }
}
