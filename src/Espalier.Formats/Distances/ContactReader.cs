using System.Text;
using Espalier.Formats.Text;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Distances;

/// <summary>
/// Reads predicted contacts in CASP's RR format: a few records, the sequence, and rows of <c>i j lower upper p</c>, or
/// of <c>i j p</c> and any further probabilities for a contact within 8 Å. Each is between two Cβ, or glycine's Cα.
/// </summary>
internal sealed class ContactReader(TextSource source, Reading reading)
{
    private const double ContactLength = 8;

    /// <summary>The two residues, the chance of a contact, and those of ten ranges of the distance.</summary>
    private const int ColumnsWithRanges = 13;

    private readonly EdgeCollector edges = new(reading, (source.Length ?? 0) / 16, edgesPerLine: 1);
    private readonly VertexTable vertices = new();
    private readonly StringBuilder sequence = new();
    private long unlikely;
    private bool hasContacts;

    public static bool Recognizes(TextSource source)
    {
        ReadOnlySpan<byte> start = source.Peek().TrimStart(" \t\r\n"u8);
        if (TextSource.ExtensionOf(source.Name) == ".rr" || start.StartsWith("PFRMAT"u8))
        {
            return true;
        }

        // Many predictors write only the sequence above the rows.
        int end = start.IndexOfAnyExceptInRange((byte)'A', (byte)'Z');
        if (end < 8 || start[end] is not ((byte)'\r' or (byte)'\n'))
        {
            return false;
        }

        string[] lines = Encoding.Latin1.GetString(start).Split('\r', '\n');
        return lines.Select(Split).FirstOrDefault(words => words.Length > 1) is [_, _, "0", "8", _];
    }

    public Instance Read()
    {
        reading.Describe(DistanceLayout.Contacts, "contacts between Cβ atoms, in CASP's RR format");
        reading.Unit = "Å";
        for (bool isModel = true; isModel && source.ReadLine() is string line;)
        {
            isModel = ReadLine(Split(line));
        }

        if (source.Peek().IndexOf("MODEL"u8) >= 0)
        {
            reading.LeftOut.Add("the models after the first");
            reading.Warn(source.LineNumber, "only the first model is read");
        }

        string threshold = $"a probability below {reading.Options.MinProbability}";
        if (vertices.Count == 0 && unlikely > 0)
        {
            throw source.Error(0, $"every contact has {threshold}; see --min-probability");
        }

        if (unlikely > 0)
        {
            reading.LeftOut.Add($"{Wording.Count(unlikely, "contact")} with {threshold}");
            reading.Warn(0, $"left out {reading.LeftOut[^1]}; see --min-probability");
        }

        (VertexIds ids, IReadOnlyList<VertexLabel>? labels, int[] positions) = vertices.Sort();
        Instance instance = edges.ToInstance(ids, labels, positions);
        reading.Warn(0, "contacts hold residues together, but nothing here holds them apart or makes a chain of them");
        return instance;
    }

    private static string[] Split(string line) =>
        line.Split('#')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Returns whether the model goes on.</summary>
    private bool ReadLine(string[] words)
    {
        switch (words)
        {
            case ["END"]:
                return false;
            case ["PFRMAT", string format] when format != "RR":
                throw source.Error($"this is CASP's format {format}, and only RR holds distances");
            case [] or ["PFRMAT" or "TARGET" or "AUTHOR" or "METHOD" or "REMARK" or "RMODE" or "SCORE", ..]:
            case ["MODEL", ..] when !hasContacts:
                break;
            case [string letters] when !hasContacts && letters.All(char.IsAsciiLetter):
                sequence.Append(sequence.Length + letters.Length <= Limits.MaxVertices
                    ? letters.ToUpperInvariant()
                    : throw source.Error($"there are more than {Limits.MaxVertices:N0} residues"));
                break;
            case [string i, string j, string lower, string upper, string probability]:
                Add(i, j, Length(lower), Length(upper), probability);
                break;
            case { Length: 3 or ColumnsWithRanges }:
                Add(words[0], words[1], 0, ContactLength, words[2]);
                break;
            default:
                throw source.Error("expected a contact, as 'i j lower upper probability' or 'i j probability'");
        }

        return true;
    }

    private void Add(string i, string j, double lower, double upper, string chance)
    {
        hasContacts = true;
        if (!Numbers.TryParse(chance, out double probability) || probability is < 0 or > 1)
        {
            throw source.Error($"'{chance}' is not a probability from 0 to 1");
        }

        if (probability < reading.Options.MinProbability)
        {
            unlikely++;
        }
        else
        {
            edges.Add(new Edge(SlotOf(i), SlotOf(j), lower, upper), source.LineNumber);
        }
    }

    private double Length(string text)
    {
        double length = Numbers.TryParse(text, out double value)
            ? value
            : throw source.Error($"'{text}' is not a finite number");
        edges.Rounding.ObserveLength(Encoding.UTF8.GetBytes(text), length);
        return length;
    }

    private int SlotOf(string residue)
    {
        // A residue of an oligomer has the letter of its chain before its number.
        string digits = char.IsAsciiLetter(residue[0]) ? residue[1..] : residue;
        int last = sequence.Length > 0 ? sequence.Length : int.MaxValue;
        if (!Numbers.TryParse(digits, out int number) || number < 1 || number > last)
        {
            throw source.Error(sequence.Length > 0
                ? $"'{residue}' is not one of the {sequence.Length} residues of the sequence"
                : $"'{residue}' is not the number of a residue");
        }

        int known = vertices.Count, slot = vertices.SlotOf(Encoding.UTF8.GetBytes(residue));
        if (slot == known && sequence.Length > 0)
        {
            string name = AminoAcids.NameOf(sequence[number - 1]) ?? "UNK";
            vertices.AddLabel(
                name == "GLY" ? "CA"u8 : "CB"u8, Encoding.UTF8.GetBytes(name), Encoding.UTF8.GetBytes(digits));
        }

        return slot;
    }
}
