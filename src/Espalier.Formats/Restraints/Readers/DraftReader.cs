using System.Text;
using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Reads files of any syntax into drafts, one for each file.</summary>
internal sealed class DraftReader
{
    private readonly List<CyanaLimits> limits = [];

    /// <summary>Reads a file of restraints, or one that is to give the sequence.</summary>
    public Draft Read(TextSource source, bool isSequence = false)
    {
        var draft = new Draft();
        if (LineSyntax.FirstOf(source.Peek()) is Line first && LineSyntax.Of(first, "") == Syntax.Star)
        {
            StarFileReader.Read(source, draft);
        }
        else if (isSequence && PdbReader.Recognizes(source))
        {
            StructureSequence.Read(StructureFile.Read(source), source.Name, draft);
        }
        else
        {
            new SectionSplitter(source).Split(isSequence).ForEach(section => Read(section, draft));
        }

        if (isSequence && draft.Sequence.Count == 0)
        {
            throw source.Error(
                0, "there is no sequence here; expected FASTA with a '>' line, .seq, NEF, NMR-STAR, PDB or mmCIF");
        }

        if (draft is { Sequence: [], Lists: [], Links: [], Warnings: [] })
        {
            draft.Warnings.Add($"{source.Name} has no restraints");
        }

        return draft;
    }

    /// <summary>Completes the drafts, once all files have been read.</summary>
    public void Finish(List<string> warnings) => CyanaLimits.DecideSides(limits, warnings);

    private static bool HasRestraints(Section star) => star.Lines.Exists(line =>
        line.Text.Contains("_constraint.", StringComparison.OrdinalIgnoreCase)
        || line.Text.Contains("_restraint.", StringComparison.OrdinalIgnoreCase));

    /// <summary>The text of a section, with every line where the file has it.</summary>
    private static TextSource SourceOf(Section section)
    {
        var text = new StringBuilder();
        int number = section.Lines[0].Number;
        foreach (Line line in section.Lines)
        {
            text.Append('\n', line.Number - number).Append(line.Text);
            number = line.Number;
        }

        return TextSource.FromText(section.File, text.ToString(), section.Lines[0].Number);
    }

    private static void WarnOfOtherLines(Section section, List<Line> lines, Draft draft)
    {
        if (lines is [Line first, ..])
        {
            string part = section.File.EndsWith(section.Name, StringComparison.Ordinal) ? "" : $" of {section.Name}";
            string what = lines.Count == 1 ? $"1 line{part} is" : $"{lines.Count} lines{part} are";
            string words = Decoding.Quote(Encoding.UTF8.GetBytes(string.Join(' ', first.Words())));
            draft.Warnings.Add($"{section.PlaceOf(first)}: {what} skipped as no restraints, starting with {words}");
        }
    }

    private void Read(Section section, Draft draft)
    {
        switch (section.Syntax)
        {
            case Syntax.Star when HasRestraints(section):
                using (TextSource source = SourceOf(section))
                {
                    StarFileReader.Read(source, draft);
                }

                break;
            case Syntax.Xplor:
                XplorReader.Read(section, draft);
                break;
            case Syntax.Cyana:
                limits.Add(new CyanaReader(section, draft).Read());
                break;
            case Syntax.Amber:
                new AmberReader(section, draft).Read();
                break;
            case Syntax.Pipe:
                WarnOfOtherLines(section, new PipeTableReader(section, draft).Read(), draft);
                break;
            case Syntax.Unsupported:
                DraftList list = draft.AddList(section.Name, RestraintKind.Distance, Dialect.Iupac);
                string program = LineSyntax.UnsupportedProgramOf(section.Lines[0].Words())!;
                var flaw = new Flaw($"the format of {program}; convert it to NEF, NMR-STAR, XPLOR or CYANA");
                section.Lines.ForEach(line => list.Add(section.PlaceOf(line), flaw));
                break;
            case Syntax.Fasta when draft.Sequence.Count == 0:
                FastaReader.Read(section, draft);
                break;
            case Syntax.Sequence when draft.Sequence.Count == 0:
                new SequenceReader(draft).Read(section);
                break;
            default:
                WarnOfOtherLines(section, section.Lines, draft);
                break;
        }
    }
}
