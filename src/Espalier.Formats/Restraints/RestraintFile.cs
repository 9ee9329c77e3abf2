using System.Runtime.CompilerServices;
using Espalier.Formats.Restraints;
using Espalier.Formats.Restraints.Readers;
using Espalier.Formats.Text;
using Espalier.Proteins;

namespace Espalier.Formats;

/// <summary>Reads NMR restraints from NEF, NMR-STAR, XPLOR/CNS, CYANA, TALOS and .mr files, gzipped or not.</summary>
public static class RestraintFile
{
    /// <summary>Reads one file that holds both a sequence and restraints: NEF or NMR-STAR.</summary>
    /// <exception cref="InputException">The file cannot be read, or describes no protein that can be built.</exception>
    public static RestraintSet Read(string path) => Read([path]);

    /// <summary>Reads all restraints of several files, in any mix of formats.</summary>
    /// <param name="paths">The files, whose content tells their formats.</param>
    /// <param name="sequence">
    /// A FASTA, CYANA, NEF, NMR-STAR, PDB or mmCIF file whose sequence is used; by default, the first among the paths.
    /// </param>
    /// <exception cref="InputException">
    /// A file cannot be read, or they describe no protein that can be built.
    /// </exception>
    public static RestraintSet Read(IEnumerable<string> paths, string? sequence = null) =>
        Read(paths, new RestraintFileOptions { Sequence = sequence });

    /// <summary>Reads all restraints of several files or streams, in any mix of formats.</summary>
    /// <exception cref="InputException">A file cannot be read, or they describe nothing that can be built.</exception>
    /// <exception cref="ArgumentException">A renumbering is not written as one.</exception>
    [OverloadResolutionPriority(-1)] // Read(paths, null) has always meant the one above.
    public static RestraintSet Read(IEnumerable<string> paths, RestraintFileOptions options) =>
        Deposition.Read(paths, options).Resolve(options.ForResolving());

    /// <summary>
    /// Measures any program's models against restraints. The models supply the sequence if the files have none, and the
    /// atoms of residues that cannot be built.
    /// </summary>
    /// <param name="paths">The files of restraints.</param>
    /// <param name="models">A PDB or mmCIF file.</param>
    /// <param name="options">How to read them all.</param>
    /// <param name="distanceThreshold">The violation, in ångströms, that counts; by default 0.5.</param>
    /// <exception cref="InputException">A file cannot be read, or no restraint has its atoms there.</exception>
    public static Ensemble Check(
        IEnumerable<string> paths,
        string models,
        RestraintFileOptions? options = null,
        double? distanceThreshold = null)
    {
        ArgumentNullException.ThrowIfNull(models);
        options ??= new RestraintFileOptions();
        var deposition = Deposition.Read(paths, options);
        using TextSource source = Deposition.Open(models, options);
        return EnsembleCheck.Run(deposition, source, options.ForResolving(), distanceThreshold);
    }

    /// <summary>Whether a file's extension is one that only restraints have.</summary>
    public static bool IsNamedSo(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return TextSource.ExtensionOf(path) is ".nef" or ".str" or ".star" or ".mr" or ".upl" or ".lol" or ".aco";
    }

    /// <summary>Whether a file holds restraints. A pipe cannot be read twice, so it goes by its name.</summary>
    public static bool Recognizes(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        bool isTable = TextSource.ExtensionOf(path) == ".tbl";
        if (IsNamedSo(path) || !File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return IsNamedSo(path) || isTable;
        }

        try
        {
            using var source = TextSource.Open(path);
            return LineSyntax.ShowsRestraints(source.Peek()) || (isTable && LineSyntax.FirstOf(source.Peek()) is null);
        }
        catch (InputException)
        {
            // Whichever reader comes next says what is wrong, or has the option that opens it.
            return isTable;
        }
    }
}
