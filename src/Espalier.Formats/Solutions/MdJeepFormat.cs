using Espalier.Formats.Structures;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>MD-jeep's text or PDB output, column for column, for the scripts that read it.</summary>
internal sealed class MdJeepFormat(Stream stream, Instance instance, bool isPdb, bool numbersModels) : RowFormat(stream)
{
    /// <summary>MD-jeep leaves out residue numbers that are all the same.</summary>
    private readonly bool hasGroupIds = instance.Labels?.DistinctBy(label => label.GroupId).Skip(1).Any() == true;

    public override int? Decimals => isPdb ? PdbWriter.Decimals : 9;

    protected override void Begin(long number, TextBuffer text, TextBuffer rowPrefix)
    {
        if (isPdb && number == 1)
        {
            text.Append("HEADER      Espalier, in the layout of MD-jeep\n");
        }

        if (numbersModels)
        {
            text.Append(isPdb ? $"MODEL{number,9}\n" : $"MODEL {number}\n");
        }
    }

    protected override void End(long number, TextBuffer text)
    {
        if (isPdb && numbersModels)
        {
            text.Append($"ENDMDL{number,8}\n");
        }
    }

    protected override void WriteRow(int vertex, ReadOnlySpan<double> position, TextBuffer text)
    {
        VertexLabel label = instance.Labels?[vertex] ?? new VertexLabel("");
        string id = instance.Ids[vertex];
        if (isPdb)
        {
            string row =
                $"ATOM  {id,5}  {Or(label.Name, "XX"),-4}{Or(label.GroupName, "UNK"),-3} "
                + $"A{Or(label.GroupId, "0"),4}    "
                + $"{position[0],8:F3}{position[1],8:F3}{position[2],8:F3} \n";
            text.Append(
                row.Length == 56
                    ? row
                    : throw new IOException($"cannot write: the PDB format has no room for vertex {id}; use -f xyz"));
            return;
        }

        foreach (
            string word in (ReadOnlySpan<string>)[id, label.Name, hasGroupIds ? label.GroupId : "", label.GroupName])
        {
            text.Append(word.Length > 0 ? " " : "").Append(word);
        }

        text.Append($" {position[0],13:F9} {position[1],13:F9} {position[2],13:F9}\n");
    }

    private static string Or(string text, string otherwise) => text.Length > 0 ? text : otherwise;
}
