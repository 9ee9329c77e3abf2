using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>The ways in which restraints and sequences are written.</summary>
internal enum Syntax
{
    Unknown,

    /// <summary>NEF, NMR-STAR and mmCIF.</summary>
    Star,
    Xplor,
    Cyana,
    Amber,

    /// <summary>The tables of NMRPipe, which TALOS writes.</summary>
    Pipe,

    /// <summary>Restraints of Rosetta or DISCOVER, which are only counted.</summary>
    Unsupported,
    Fasta,

    /// <summary>The names of residues, as CYANA lists them.</summary>
    Sequence,
}

/// <summary>A line of a file.</summary>
internal readonly record struct Line(int Number, string Text)
{
    /// <summary>The words before any <c>#</c> that starts one.</summary>
    public string[] Words()
    {
        string[] words = Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return Array.FindIndex(words, word => word[0] == '#') is int comment and >= 0 ? words[..comment] : words;
    }
}

/// <summary>The lines of one syntax in a file, or in one of the files of which the archive has made one.</summary>
/// <param name="File">The file that is read.</param>
/// <param name="Name">That of the depositor's file, without a folder.</param>
/// <param name="Syntax">How they are written.</param>
internal sealed record Section(string File, string Name, Syntax Syntax)
{
    public List<Line> Lines { get; } = [];

    public string Extension => TextSource.ExtensionOf(Name);

    public Place PlaceOf(Line line) => new(File, line.Number);
}
