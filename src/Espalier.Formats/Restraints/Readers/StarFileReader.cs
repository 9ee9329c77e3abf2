using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Structures;
using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Hands each table of a STAR file to the reader of its format: NEF, NMR-STAR or mmCIF.</summary>
internal static class StarFileReader
{
    public static void Read(TextSource source, Draft draft)
    {
        var star = new StarReader(source);
        var own = new Draft();
        var table = new StarRestraintTable(source, star, own);
        var nef = new NefReader(star, table, own);
        var nmrStar = new NmrStarReader(star, table, own);
        var structure = new Draft();
        while (star.NextTable())
        {
            if (star.Category.StartsWith("nef_", StringComparison.Ordinal))
            {
                nef.ReadTable();
            }
            else if (HasCoordinates(star) && structure.Sequence.Count == 0)
            {
                StructureSequence.Read(MmcifReader.ReadAtoms(star, source, digits: null), source.Name, structure);
            }
            else
            {
                nmrStar.ReadTable();
            }
        }

        if (star.Frame.Length > 0)
        {
            throw source.Error($"the frame save_{star.Frame} is not closed; the file may be cut off");
        }

        nmrStar.Finish();

        // mmCIF has a table of the sequence that NMR-STAR shares, but only its atoms have the author's numbers.
        Draft molecule = structure.Sequence.Count > 0 && own.Lists.Count == 0 ? structure : own;
        draft.Sequence.AddRange(draft.Sequence.Count == 0 ? molecule.Sequence : []);
        draft.Links.AddRange(molecule.Links);
        draft.Lists.AddRange(own.Lists);
        draft.Warnings.AddRange(molecule.Warnings);
    }

    private static bool HasCoordinates(StarReader star) =>
        star.Category == "atom_site" && star.Column("Cartn_x") != StarReader.Absent;
}
