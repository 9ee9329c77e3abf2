using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Structures;

/// <summary>Reads the atoms of a PDB file by their columns. Serial numbers are ignored, since they overflow.</summary>
internal sealed class PdbReader(TextSource source, RoundingDetector? digits)
{
    private const int EndOfCoordinates = 54;

    private readonly NamePool names = new();

    /// <summary>Whether the start of a file has a record of the format.</summary>
    public static bool Recognizes(TextSource source) =>
        Decoding.ToText(source.Peek()).Split(['\r', '\n']).Any(line =>
            line.Length > 6 && line[..6] is "ATOM  " or "HETATM" or "HEADER" or "CRYST1" or "MODEL " or "SEQRES")
        || TextSource.ExtensionOf(source.Name) is ".pdb" or ".ent";

    public MolecularStructure Read()
    {
        var models = new ModelCollector(source);
        string model = "";
        int openModelLine = 0;
        while (source.TryReadLine(out ReadOnlySpan<byte> line))
        {
            if (IsAtom(line))
            {
                models.Add(model, ReadAtom(line), Field(line, 17, 17), source.LineNumber);
            }
            else if (line.StartsWith("MODEL"u8) || line.StartsWith("ENDMDL"u8) || Field(line, 1, 6) == "END")
            {
                // Trajectories are often whole files joined together, with END between them and no MODEL.
                model = $"{source.LineNumber}";
                openModelLine = line[0] == 'M' ? source.LineNumber : 0;
            }
            else if (IsShiftedAtom(line))
            {
                throw source.Error("there is something before this atom, but PDB records start in the first column");
            }
        }

        return openModelLine == 0
            ? models.ToStructure()
            : throw source.Error(openModelLine, "this MODEL has no ENDMDL; the file may be cut off");
    }

    private static bool IsAtom(ReadOnlySpan<byte> line) =>
        line.StartsWith("HETATM"u8)
        || (line.StartsWith("ATOM"u8) && line is not [_, _, _, _, >= (byte)'A' and <= (byte)'Z', ..]);

    /// <summary>Such a line would otherwise pass for an unknown record, and its atom be lost without a word.</summary>
    private static bool IsShiftedAtom(ReadOnlySpan<byte> line) =>
        line.Length > EndOfCoordinates
        && line[0] != '#'
        && line.IndexOfAnyInRange((byte)'A', (byte)'Z') is int start and > 0
        && IsAtom(line[start..]);

    private Atom ReadAtom(ReadOnlySpan<byte> line)
    {
        if (line.Length < EndOfCoordinates)
        {
            throw source.Error($"this atom ends at column {line.Length}, but its coordinates take columns 31 to 54");
        }

        // Column 21 is spare. Simulation tools put a residue's fourth letter there, and others a chain's first.
        bool isOfAminoAcid = line[20] != ' ' && AminoAcids.Identify(Field(line, 18, 21)) is not null;
        int endOfName = line[21] == ' ' || isOfAminoAcid ? 21 : 20;
        string chain = Field(line, endOfName + 1, 22) is { Length: > 0 } named ? named : Field(line, 73, 76);
        var residue = new ResidueId(chain, ResidueNumber(Field(line, 23, 26)), Field(line, 27, 27));
        string element = Field(line, 77, 78);
        double x = Number(line, 31), y = Number(line, 39), z = Number(line, 47);
        return new Atom(residue, Field(line, 18, endOfName), Field(line, 13, 16), x, y, z)
        {
            Element = element.Length > 0 && element.All(char.IsAsciiLetter) ? element.ToUpperInvariant() : null,
            IsHetero = line[0] == 'H',
        };
    }

    private int ResidueNumber(string text) =>
        Numbers.TryParse(text, out int number) || Hybrid36.TryDecode(text, 4, out number)
            ? number
            : throw source.Error($"columns 23 to 26 hold '{text}', which is not a residue number");

    private double Number(ReadOnlySpan<byte> line, int firstColumn)
    {
        ReadOnlySpan<byte> text = line.Slice(firstColumn - 1, 8).Trim((byte)' ');
        if (!Numbers.TryParse(text, out double value))
        {
            throw source.Error(
                $"columns {firstColumn} to {firstColumn + 7} hold {Decoding.Quote(text)}, which is not a coordinate");
        }

        digits?.ObserveCoordinate(text, value);
        return value;
    }

    /// <summary>The text between two columns, counted from 1 and both included.</summary>
    private string Field(ReadOnlySpan<byte> line, int first, int last) =>
        first > line.Length ? "" : names.Get(line[(first - 1)..Math.Min(last, line.Length)].Trim(" \t"u8));
}
