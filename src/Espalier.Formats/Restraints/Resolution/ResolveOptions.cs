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

    public CancellationToken Cancellation { get; init; }
}
