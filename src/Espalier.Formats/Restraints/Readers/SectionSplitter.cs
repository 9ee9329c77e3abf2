using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>
/// Sorts the lines of a file by their syntax. The archive's <c>.mr</c> files are a depositor's files one after another,
/// often with nothing between them, and with peak lists, shifts and prose among the restraints.
/// </summary>
internal sealed class SectionSplitter(TextSource source)
{
    private const int MaxCharacters = 64 << 20, MaxLines = 1_000_000;

    private readonly List<Section> sections = [];
    private readonly Dictionary<Syntax, Section> ofPart = [];
    private readonly XplorExtent xplor = new();
    private string part = Path.GetFileName(source.Name);
    private Syntax? current;
    private string[] previous = [];
    private bool isInStarText;
    private int columns, lines;

    /// <summary>In the order of their first lines.</summary>
    /// <param name="isSequence">Whether the file was given as a sequence, whatever it looks like.</param>
    public List<Section> Split(bool isSequence)
    {
        long characters = 0;
        while (source.ReadLine() is string text)
        {
            characters += text.Length;
            if (characters > MaxCharacters || lines > MaxLines)
            {
                throw source.Error($"the text is over the limit of {MaxCharacters >> 20} MB or {MaxLines} lines");
            }

            // Files that were joined keep their byte-order marks.
            Take(new Line(source.LineNumber, text.Replace('\uFEFF', ' ')), isSequence);
        }

        return sections;
    }

    private void Take(Line line, bool isSequence)
    {
        if (!isInStarText && LineSyntax.PartOpenedBy(line.Text) is string name)
        {
            if (name.Length > 0)
            {
                part = name;
            }

            current = null;
            ofPart.Clear();
            xplor.Reset();
        }
        else if (isInStarText || xplor.IsInComment || !LineSyntax.IsComment(line.Text))
        {
            string[] words = line.Words();
            Syntax own = LineSyntax.Of(line, TextSource.ExtensionOf(part));
            current = Continues(line, words, own) ? current : own == Syntax.Unknown ? Begin(words, isSequence) : own;
            Add(current!.Value, line, words);
            previous = words;
        }
    }

    /// <summary>Whether a line is of the syntax of the one before, whatever it looks like alone.</summary>
    private bool Continues(Line line, string[] words, Syntax own) => current switch
    {
        Syntax.Star => isInStarText || (previous is [.., "stop_" or "save_"]
            ? words is [['_', ..] or "stop_", ..]
            : !LineSyntax.OpensAssignment(line.Text) && own != Syntax.Amber),
        Syntax.Xplor => xplor.IsInComment || (own == Syntax.Unknown && xplor.Continues(words)),
        Syntax.Amber => own == Syntax.Unknown && !AmberReader.EndsNamelist(previous[^1]),
        Syntax.Pipe => words is ["FORMAT" or "DATA" or "NULLVALUE" or "NULLSTRING", ..]
            || (own != Syntax.Xplor && words.Length == columns && Numbers.TryParse(words[0], out int _)),
        Syntax.Cyana => own == Syntax.Unknown && CyanaReader.IsMeantAsRow(words),
        Syntax.Fasta => own == Syntax.Unknown,
        Syntax.Sequence => own == Syntax.Unknown || CyanaReader.IsLink(words),
        _ => false,
    };

    /// <summary>The syntax of a line that shows none, and follows none.</summary>
    private Syntax Begin(string[] words, bool isSequence)
    {
        string extension = TextSource.ExtensionOf(part);
        return words switch
        {
            [['>', ..], ..] when current is null => Syntax.Fasta,
            _ when current is null && extension is ".fasta" or ".fa" => Syntax.Fasta,
            _ when current is null && (extension == ".seq" || SequenceReader.Recognizes(words, isSequence)) =>
                Syntax.Sequence,
            _ when XplorExtent.Opens(words) => Syntax.Xplor,
            _ when CyanaReader.IsHeading(words) => Syntax.Cyana,
            _ => Syntax.Unknown,
        };
    }

    private void Add(Syntax syntax, Line line, string[] words)
    {
        if (!ofPart.TryGetValue(syntax, out Section? section))
        {
            section = new Section(source.Name, part, syntax);
            ofPart[syntax] = section;
            sections.Add(section);
        }

        section.Lines.Add(line);
        lines++;
        isInStarText ^= syntax == Syntax.Star && line.Text.StartsWith(';');
        if (words is ["VARS", ..])
        {
            columns = words.Length - 1;
        }

        if (syntax == Syntax.Xplor)
        {
            xplor.Pass(line.Text);
        }
    }
}
