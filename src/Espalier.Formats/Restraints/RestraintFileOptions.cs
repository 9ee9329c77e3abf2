using Espalier.Formats.Restraints.Resolution;

namespace Espalier.Formats;

/// <summary>What files of NMR restraints do not say about themselves.</summary>
public sealed record RestraintFileOptions
{
    /// <summary>
    /// A FASTA, CYANA, NEF, NMR-STAR, PDB or mmCIF file whose sequence is used; by default, the first among the files.
    /// </summary>
    public string? Sequence { get; init; }

    /// <summary>Files that define further residues and ligands, as CIF of the PDB's or CCP4's dictionary.</summary>
    public IReadOnlyList<string> Components { get; init; } = [];

    /// <summary>New numbers for the restraints' residues, as <c>101..180=B:1</c> or <c>A:1..80=5</c>.</summary>
    public IReadOnlyList<string> Renumberings { get; init; } = [];

    /// <summary>Whether the atoms of every stereo pair may change places, as in ARIA and CNS.</summary>
    public bool FloatsStereoPairs { get; init; }

    /// <summary>Gives a stream for each name, in place of the file of that name. The streams stay open.</summary>
    public Func<string, Stream>? Open { get; init; }

    /// <summary>Ends the reading with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    internal ResolveOptions ForResolving() =>
        new() { FloatsStereoPairs = FloatsStereoPairs, Cancellation = Cancellation };
}
