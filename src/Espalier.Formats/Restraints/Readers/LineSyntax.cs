using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Tells the syntax of restraints from single lines. Every command goes by this, and not by names.</summary>
internal static class LineSyntax
{
    private const string PartMark = "# Restraints file ";
    private const int MaxLinesToTell = 200;
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    /// <summary>The name of the depositor's file, if this is the line with which the archive opens it.</summary>
    public static string? PartOpenedBy(string line) =>
        line.StartsWith(PartMark, StringComparison.Ordinal) && line.Split(':', 2) is [_, string name]
            ? name.Trim()
            : null;

    /// <summary>Whether it says nothing in any syntax. A star in the first column marks the archive's header.</summary>
    public static bool IsComment(string line) =>
        line is ['*', ..]
        || line.AsSpan().TrimStart() is [] or ['#' or '!', ..]
        || line.AsSpan().TrimStart().StartsWith("REMARK", AnyCase);

    /// <summary>The syntax that a line shows by itself.</summary>
    public static Syntax Of(Line line, string extension) => line.Words() switch
    {
        [] => Syntax.Unknown,
        string[] words when OpensStar(words) => Syntax.Star,
        [string first, ..] when AmberReader.OpensNamelist(first) => Syntax.Amber,
        ["VARS", ..] or ["DATA", "FIRST_RESID" or "SEQUENCE", ..] => Syntax.Pipe,
        _ when OpensAssignment(line.Text) || HasSelection(line.Text) => Syntax.Xplor,
        string[] words when CyanaReader.Recognizes(words, extension) => Syntax.Cyana,
        string[] words => UnsupportedProgramOf(words) is null ? Syntax.Unknown : Syntax.Unsupported,
    };

    /// <summary>Whether the first lines of a file show restraints.</summary>
    public static bool ShowsRestraints(ReadOnlySpan<byte> start) => LinesOf(start)
        .Where(line => !IsComment(line.Text) || IsOfArchive(line.Text))
        .Take(MaxLinesToTell)
        .Any(line => IsOfArchive(line.Text) || Of(line, extension: "") != Syntax.Unknown);

    /// <summary>The first line that is no comment, or the one that opens a part; null if none is in sight.</summary>
    public static Line? FirstOf(ReadOnlySpan<byte> start) => LinesOf(start)
        .Where(line => !IsComment(line.Text) || PartOpenedBy(line.Text) is not null)
        .Select(Line? (line) => line)
        .FirstOrDefault();

    public static bool OpensAssignment(string line)
    {
        ReadOnlySpan<char> text = line.AsSpan().TrimStart();
        int end = text.IndexOfAny(" \t({!") is int found and >= 0 ? found : text.Length;
        return text.StartsWith("ASSI", AnyCase)
            && end <= "ASSIGN".Length
            && text[end..].TrimStart() is [] or ['(' or '{' or '!', ..];
    }

    public static string? UnsupportedProgramOf(string[] words) => words switch
    {
        ["AtomPair" or "AmbiguousNMRDistance" or "Dihedral", _, string number, _, _, _, ..]
            when Numbers.TryParse(number, out int _) => "Rosetta",
        [string first, string second, _, _, _, ..] when IsDiscoverAtom(first) && IsDiscoverAtom(second) => "DISCOVER",
        _ => null,
    };

    /// <summary>As in <c>1:LEU_4:HA</c>.</summary>
    private static bool IsDiscoverAtom(string word) => word.AsSpan().Count(':') == 2 && word.Contains('_');

    private static bool IsOfArchive(string line) =>
        PartOpenedBy(line) is not null || line.StartsWith("*HEADER ", StringComparison.Ordinal);

    /// <summary>A table may have a point or a column whose name starts alike.</summary>
    private static bool OpensStar(string[] words) =>
        IsStarKeyword(words[0]) && (words.Length == 1 || words[1][0] == '_' || IsStarKeyword(words[1]));

    private static bool IsStarKeyword(string word) => !word.AsSpan().ContainsAny(',', ';')
        && (word.StartsWith("data_", AnyCase) || word.StartsWith("save_", AnyCase) || word.Equals("loop_", AnyCase));

    private static bool HasSelection(string line) =>
        line.Contains('(') && line.Split('!')[0].Split('(').Skip(1).Any(rest =>
            new Line(0, rest.ToUpperInvariant()).Words() is ["RESI" or "RESID" or "RESIDUE" or "SEGID", _, ..]);

    private static IEnumerable<Line> LinesOf(ReadOnlySpan<byte> start) =>
        Decoding.ToText(start).Split(['\r', '\n']).Select(text => new Line(0, text));
}
