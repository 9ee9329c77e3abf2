using Espalier.Formats.Distances;
using Espalier.Formats.Restraints;
using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Proteins;

namespace Espalier.Formats;

/// <summary>Reads NMR restraints from NEF, NMR-STAR, XPLOR/CNS and CYANA files, gzipped or not.</summary>
public static class RestraintFile
{
    /// <summary>Reads one file that holds both a sequence and restraints: NEF or NMR-STAR.</summary>
    /// <exception cref="InputException">The file cannot be read, or describes no protein that can be built.</exception>
    public static RestraintSet Read(string path) => Read([path]);

    /// <summary>Reads all restraints of several files, in any mix of formats.</summary>
    /// <param name="paths">The files. CYANA's are told by their extensions, and the others by their content.</param>
    /// <param name="sequence">
    /// A FASTA, CYANA, NEF or NMR-STAR file whose sequence is used; by default, the first.
    /// </param>
    /// <exception cref="InputException">
    /// A file cannot be read, or they describe no protein that can be built.
    /// </exception>
    public static RestraintSet Read(IEnumerable<string> paths, string? sequence = null)
    {
        ArgumentNullException.ThrowIfNull(paths);
        return Read([.. paths], sequence, CancellationToken.None);
    }

    internal static RestraintSet Read(string[] paths, string? sequence, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfZero(paths.Length, nameof(paths));
        Draft[] drafts = Array.ConvertAll(paths, path => ReadDraft(path, isSequence: false, cancellation));
        return Combine(paths[0], drafts, sequence is null ? null : ReadDraft(sequence, isSequence: true, cancellation));
    }

    /// <summary>Whether a file's extension is one that restraints have.</summary>
    internal static bool Accepts(string path) => OtherFiles.IsNamedAsRestraints(path);

    internal static RestraintSet Combine(string name, Draft[] drafts, Draft? sequence)
    {
        Draft molecule = sequence ?? drafts.FirstOrDefault(draft => draft.Sequence.Count > 0)
            ?? throw new InputException(
                name, 0, "there is no sequence here; give one with --sequence, as FASTA or .seq");
        var all = new Draft();
        all.Sequence.AddRange(molecule.Sequence);
        all.Links.AddRange(drafts.Append(molecule).Distinct().SelectMany(draft => draft.Links));
        all.Lists.AddRange(drafts.SelectMany(draft => draft.Lists));
        all.Warnings.AddRange(drafts.SelectMany(draft => draft.Warnings));
        RestraintSet set = new RestraintResolver(all).Resolve();
        string[] complaint = ["there is no distance or dihedral restraint to use", .. set.Warnings.Take(1)];
        return set.Restraints.Count > 0 ? set : throw new InputException(name, 0, string.Join("; ", complaint));
    }

    internal static Draft ReadDraft(TextSource source, bool isSequence = false)
    {
        var draft = new Draft();
        var cyana = new CyanaReader(source, draft);
        bool hasHeader = source.Peek().TrimStart(" \t\r\n"u8) is [(byte)'>', ..];
        Action read = TextSource.ExtensionOf(source.Name) switch
        {
            ".upl" => () => cyana.ReadLimits(areUpper: true),
            ".lol" => () => cyana.ReadLimits(areUpper: false),
            ".aco" => cyana.ReadAngles,
            ".rdc" or ".cco" or ".pcs" => cyana.CountOthers,
            ".seq" when !hasHeader => cyana.ReadSequence,
            ".nef" or ".str" or ".star" => () => ReadStar(source, draft),
            _ when StarReader.Recognizes(source) => () => ReadStar(source, draft),
            string other when hasHeader || other is ".fasta" or ".fa" => () => FastaReader.Read(source, draft),
            _ when isSequence => throw source.Error(0, "expected FASTA with a '>' line, CYANA .seq, NEF or NMR-STAR"),
            _ => new XplorReader(source, draft).Read,
        };
        read();
        return draft.Sequence.Count > 0 || (!isSequence && draft.Lists.Count > 0)
            ? draft
            : throw source.Error(0, isSequence
                ? "there is no sequence here"
                : "there are no restraints here; expected NEF, NMR-STAR, an XPLOR table, or CYANA .upl, .lol or .aco. "
                    + "A table of distances is for 'espalier solve'");
    }

    private static Draft ReadDraft(string path, bool isSequence, CancellationToken cancellation)
    {
        using var source = TextSource.Open(path, cancellation);
        return ReadDraft(source, isSequence);
    }

    private static void ReadStar(TextSource source, Draft draft)
    {
        var star = new StarReader(source);
        var table = new StarRestraintTable(source, star, draft);
        var nef = new NefReader(star, table, draft);
        var nmrStar = new NmrStarReader(star, table, draft);
        while (star.NextTable())
        {
            Action read = star.Category.StartsWith("nef_", StringComparison.Ordinal)
                ? nef.ReadTable
                : nmrStar.ReadTable;
            read();
        }

        if (star.Frame.Length > 0)
        {
            throw source.Error($"the frame save_{star.Frame} is not closed; the file may be cut off");
        }

        nmrStar.Finish();
    }
}
