using Espalier.Formats.Restraints;
using Espalier.Formats.Restraints.Readers;
using Espalier.Formats.Restraints.Resolution;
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
    public static RestraintSet Read(IEnumerable<string> paths, string? sequence = null)
    {
        ArgumentNullException.ThrowIfNull(paths);
        return Deposition.Read([.. paths], sequence, [], CancellationToken.None).Resolve(new ResolveOptions());
    }

    /// <summary>Whether a file's extension is one that only restraints have.</summary>
    internal static bool IsNamedSo(string path) =>
        TextSource.ExtensionOf(path) is ".nef" or ".str" or ".star" or ".mr" or ".upl" or ".lol" or ".aco";

    /// <summary>Whether a file holds restraints. A pipe cannot be read twice, so it goes by its name.</summary>
    internal static bool Accepts(string path)
    {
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
