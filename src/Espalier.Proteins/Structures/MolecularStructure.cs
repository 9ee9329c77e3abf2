namespace Espalier.Proteins;

/// <summary>One or more models of a molecule, each a list of atoms in the order of their file.</summary>
public sealed class MolecularStructure
{
    /// <summary>Copies the models, of which there must be at least one.</summary>
    public MolecularStructure(IEnumerable<IEnumerable<Atom>> models)
    {
        ArgumentNullException.ThrowIfNull(models);
        Models = [.. models.Select(IReadOnlyList<Atom> (atoms) => [.. atoms])];
        ArgumentOutOfRangeException.ThrowIfZero(Models.Count, nameof(models));
    }

    /// <summary>The models. Where a file has alternate locations, they hold the first.</summary>
    public IReadOnlyList<IReadOnlyList<Atom>> Models { get; }

    /// <summary>Whether chains have their label names, because an mmCIF file gave no author's names.</summary>
    internal bool UsesLabelChains { get; init; }
}
