using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Reads NMRPipe's tables, whose columns a VARS line names: predictions of TALOS, and couplings.</summary>
internal sealed class PipeTableReader(Section section, Draft draft)
{
    /// <summary>In degrees. A few close matches in the database can scatter far less than a protein does.</summary>
    private const double MinHalfWidth = 10;

    private static readonly Flaw Unreliable = new("a prediction that TALOS does not trust") { IsVoid = true };

    private readonly SectionLists lists = new(section, draft, Dialect.Xplor);
    private string[] columns = [], cells = [];
    private Place place;
    private int tables;

    /// <summary>Returns the rows of other tables, such as those of shifts.</summary>
    public List<Line> Read()
    {
        List<Line> others = [];
        foreach (Line line in section.Lines)
        {
            place = section.PlaceOf(line);
            cells = line.Words();
            if (cells is ["VARS", .. string[] names])
            {
                columns = names;
                tables++;
            }
            else if (Numbers.TryParse(cells[0], out int _) && !TryReadRow())
            {
                others.Add(line);
            }
        }

        return others;
    }

    private bool TryReadRow()
    {
        if (Has("RESID", "PHI", "PSI", "DPHI", "DPSI"))
        {
            AddAngle("PHI");
            AddAngle("PSI");
            return true;
        }

        if (Has("RESID_I", "ATOMNAME_I", "RESID_J", "ATOMNAME_J", "D"))
        {
            var row = new DraftRow([End('I'), End('J')], Number("D"), Number("D"), Has("W") ? Number("W") : 1);
            lists.OfCouplings($"{tables}").Add(place, row);
            return true;
        }

        return false;

        AtomQuery[] End(char end) =>
            [new(Text($"SEGNAME_{end}"), Text($"RESID_{end}"), Text($"RESNAME_{end}"), Text($"ATOMNAME_{end}"))];
    }

    /// <summary>The range is two standard deviations to either side, or three for a weaker prediction.</summary>
    private void AddAngle(string angle)
    {
        DraftList list = lists.Of(RestraintKind.Dihedral);
        double centre = Number(angle), deviations = Text("CLASS") switch
        {
            "Strong" or "Good" or null => 2,
            "Generous" => 3,
            _ => 0,
        };

        // 9999 stands for no prediction.
        if (deviations == 0 || Math.Abs(centre) > 360)
        {
            list.Add(place, Unreliable);
            return;
        }

        string? residue = Text("RESNAME") is [char letter] ? AminoAcids.NameOf(letter) : Text("RESNAME");
        AtomQuery[][] ends =
        [
            .. from atom in CyanaAngles.AtomsOf(angle, "")
               let code = $"{Number("RESID") + atom.Shift}"
               select (AtomQuery[])[new(null, code, atom.Shift == 0 ? residue : null, atom.Name)],
        ];
        double halfWidth = Math.Max(deviations * Number("D" + angle), MinHalfWidth);
        list.Add(place, new DraftRow(ends, centre - halfWidth, centre + halfWidth));
    }

    private bool Has(params string[] names) => names.All(columns.Contains);

    private string? Text(string column) => cells.ElementAtOrDefault(Array.IndexOf(columns, column));

    private double Number(string column) => Numbers.TryParse(Text(column), out double value)
        ? value
        : throw place.Error($"{column} is '{Text(column)}', which is not a number");
}
