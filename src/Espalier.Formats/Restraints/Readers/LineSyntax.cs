using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Tells the syntax of restraints from single lines. Every command goes by this, and not by names.</summary>
internal static class LineSyntax
{
    private const string PartMark = "# Restraints file ";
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
        [string first, ..] when OpensStar(first) => Syntax.Star,
        [['&', _, ..], ..] => Syntax.Amber,
        ["VARS", ..] or ["DATA", "FIRST_RESID" or "SEQUENCE", ..] => Syntax.Pipe,
        _ when OpensAssignment(line.Text) || HasSelection(line.Text) => Syntax.Xplor,
        string[] words when CyanaReader.Recognizes(words, extension) => Syntax.Cyana,
        string[] words => UnsupportedProgramOf(words) is null ? Syntax.Unknown : Syntax.Unsupported,
    };

    /// <summary>Whether the first lines of a file show restraints.</summary>
    public static bool ShowsRestraints(ReadOnlySpan<byte> start) => LinesOf(start).Any(line =>
        PartOpenedBy(line.Text) is not null
        || line.Text.StartsWith("*HEADER", StringComparison.Ordinal)
        || (!IsComment(line.Text) && Of(line, extension: "") != Syntax.Unknown));

    /// <summary>The first line that is no comment, or the one that opens a part; null if none is in sight.</summary>
    public static Line? FirstOf(ReadOnlySpan<byte> start) => LinesOf(start)
        .Where(line => !IsComment(line.Text) || PartOpenedBy(line.Text) is not null)
        .Select(Line? (line) => line)
        .FirstOrDefault();

    public static bool OpensStar(string word) =>
        word.StartsWith("data_", AnyCase) || word.StartsWith("save_", AnyCase) || word.Equals("loop_", AnyCase);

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
        [string first, string second, _, ..] when IsDiscoverAtom(first) && IsDiscoverAtom(second) => "DISCOVER",
        _ => null,
    };

    /// <summary>As in <c>1:LEU_4:HA</c>.</summary>
    private static bool IsDiscoverAtom(string word) => word.AsSpan().Count(':') == 2 && word.Contains('_');

    private static bool HasSelection(string line) => line.Split('!')[0].Split('(').Skip(1).Any(rest =>
        rest.TrimStart() is { Length: > 5 } text && text[..5].ToUpperInvariant() is "RESID" or "RESI " or "SEGID");

    private static IEnumerable<Line> LinesOf(ReadOnlySpan<byte> start) =>
        Decoding.ToText(start).Split(['\r', '\n']).Select(text => new Line(0, text));
}
