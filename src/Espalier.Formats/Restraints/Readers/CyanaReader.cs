using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Reads CYANA's and DYANA's distance limits, angle ranges, dipolar couplings and links.</summary>
internal sealed class CyanaReader(Section section, Draft draft)
{
    private readonly SectionLists lists = new(section, draft, Dialect.Iupac);
    private readonly List<Limit> limits = [];

    /// <summary>The short layout names the first residue once, above the rows that start there.</summary>
    private string[] heading = [];
    private bool hasTensor;
    private Place place;

    /// <summary>Whether a line is a whole row.</summary>
    public static bool Recognizes(string[] words, string extension) =>
        IsPair(WithoutChainColumns(words))
        || IsLink(words)
        || (StartsWithAtom(words) && (extension is ".aco" or ".cco" or ".pcs" || IsAngle(words)))
        || (extension == ".rdc" && IsTensor(words));

    /// <summary>Whether a line among rows is one too, if perhaps a short or a faulty one.</summary>
    public static bool IsMeantAsRow(string[] words) =>
        IsHeading(words)
        || IsShortRow(words)
        || IsTensor(words)
        || (StartsWithAtom(words) && (CyanaAngles.IsName(words[2]) || (words.Length > 4 && IsResidue(words[3..5]))));

    public static bool IsHeading(string[] words) =>
        words.Length == 2 && IsResidue(words) && AminoAcids.Identify(words[1]) is not null;

    public static bool IsLink(string[] words) =>
        (words is ["link" or "LINK", string atom, string residue, _, _] && !IsNumber(atom) && ResidueOf(residue) is { })
        || (words is ["ssbond", [_, .., _] pair, ..] && pair[1..].Contains('-'));

    /// <summary>The chain and number in a word such as <c>12</c> or <c>B12</c>; null if it is none.</summary>
    public static (string? Chain, int Number)? ResidueOf(string word)
    {
        string? chain = word is [>= 'A' and <= 'Z', _, ..] ? word[..1] : null;
        return Numbers.TryParse(word.AsSpan(chain?.Length ?? 0), out int number) ? (chain, number) : null;
    }

    public static IEnumerable<DraftLink> LinksOf(string[] words, Place place) => words[0] == "ssbond"
        ? from pair in words[1..]
          let ends = pair.Split('-', 2)
          select new DraftLink(place, AtomOf(ends[0], null, "SG", place), AtomOf(ends[^1], null, "SG", place))
        : [new DraftLink(place, AtomOf(words[2], null, words[1], place), AtomOf(words[4], null, words[3], place))];

    /// <summary>Returns the limits of distances, since whether they are upper or lower may take other files.</summary>
    public CyanaLimits Read()
    {
        foreach (Line line in section.Lines)
        {
            place = section.PlaceOf(line);
            ReadRow(WithoutChainColumns(line.Words()), line);
        }

        return new CyanaLimits(section, lists, limits);
    }

    private static bool IsNumber(string word) => Numbers.TryParse(word.Split('#')[0], out double _);

    private static bool IsResidue(string[] words) => ResidueOf(words[0]) is not null && !IsNumber(words[1]);

    private static bool StartsWithAtom(string[] words) => words.Length > 2 && IsResidue(words) && !IsNumber(words[2]);

    private static bool IsPair(string[] words) => words.Length > 6
        && StartsWithAtom(words) && StartsWithAtom(words[3..]) && IsNumber(words[6]) && !IsRenaming(words);

    /// <summary>The archive lists a hydrogen by its serial, its new and its old name, and its position.</summary>
    private static bool IsRenaming(string[] words) =>
        AminoAcids.Identify(words[2]) is not null
        || (words.Length == 10 && !words[6].Contains('.') && words[9].Contains('.'));

    private static bool IsAngle(string[] words) =>
        words.Length > 4 && CyanaAngles.IsName(words[2]) && IsNumber(words[3]) && IsNumber(words[4]);

    private static bool IsShortRow(string[] words) =>
        words.Length > 4 && !IsNumber(words[0]) && StartsWithAtom(words[1..]) && IsNumber(words[4]);

    /// <summary>The number, magnitude and rhombicity of an alignment, and the residue that stands for it.</summary>
    private static bool IsTensor(string[] words) =>
        words.Length == 4 && Array.TrueForAll(words, IsNumber) && !words[0].Contains('.') && !words[3].Contains('.');

    /// <summary>Joins <c>A 12</c> to <c>A12</c>, in rows that have a column for the chain.</summary>
    private static string[] WithoutChainColumns(string[] words) => words switch
    {
        [[>= 'A' and <= 'Z'], _, _, _, [>= 'A' and <= 'Z'], _, _, _, ..]
            when IsNumber(words[1]) && IsNumber(words[5]) =>
            [words[0] + words[1], words[2], words[3], words[4] + words[5], .. words[6..]],
        _ => words,
    };

    private static AtomQuery AtomOf(string number, string? residue, string name, Place place, int shift = 0) =>
        ResidueOf(number) is (var chain, int code)
            ? new AtomQuery(chain, $"{(long)code + shift}", residue, name.ToUpperInvariant())
            : throw place.Error($"'{number}' is not a residue number");

    private void ReadRow(string[] words, Line line)
    {
        if (IsLink(words))
        {
            draft.Links.AddRange(LinksOf(words, place));
        }
        else if (IsTensor(words))
        {
            hasTensor = true;
        }
        else if (IsShortRow(words) && heading.Length > 0)
        {
            ReadPair([.. heading, .. words], line);
        }
        else if (words.Length == 2)
        {
            heading = words;
        }
        else if (section.Extension is ".cco" or ".pcs")
        {
            lists.Of(RestraintKind.Other).Add(place);
        }
        else if (!IsPair(words) && (section.Extension == ".aco" || CyanaAngles.IsName(words[2])))
        {
            ReadAngle(words);
        }
        else
        {
            heading = words[..2];
            ReadPair(words, line);
        }
    }

    private void ReadPair(string[] words, Line line)
    {
        if (words.Length < 7)
        {
            throw place.Error("expected 'number residue atom number residue atom limit'");
        }

        AtomQuery[][] ends =
            [[AtomOf(words[0], words[1], words[2], place)], [AtomOf(words[3], words[4], words[5], place)]];
        double value = Number(words[6]);
        if (IsCoupling(words, ends))
        {
            lists.OfCouplings(words.ElementAtOrDefault(9) ?? "1")
                .Add(place, new DraftRow(ends, value, value, Optional(words, 8) ?? 1));
        }
        else if (value != 0)
        {
            limits.Add(new Limit(place, [ends], value, Optional(words, 7), line.Text.Contains("#peak")));
            lists.Of(RestraintKind.Distance).HasOpenStereoPairs = true;
        }
        else
        {
            Limit before = limits.LastOrDefault()
                ?? throw place.Error("a limit of 0 continues the row before, but this is the first");
            before.Pairs.Add(ends);
        }
    }

    /// <summary>A coupling is followed by its error, its weight and the number of its alignment.</summary>
    private bool IsCoupling(string[] words, AtomQuery[][] ends) =>
        section.Extension == ".rdc"
        || (words.Length > 9
            && Numbers.TryParse(words[9], out int _)
            && (hasTensor || !ends.All(end => CyanaLimits.IsProton(end[0]))));

    private void ReadAngle(string[] words)
    {
        if (words is not [string number, string residue, string angle, string lower, string upper, ..])
        {
            throw place.Error("expected 'number residue angle lower upper'");
        }

        AtomQuery[][] ends =
        [
            .. from atom in CyanaAngles.AtomsOf(angle.ToUpperInvariant(), residue)
               select (AtomQuery[])[AtomOf(number, atom.Shift == 0 ? residue : null, atom.Name, place, atom.Shift)],
        ];
        var row = new DraftRow(ends, Number(lower), Number(upper), Optional(words, 5) ?? 1);
        DraftList list = lists.Of(RestraintKind.Dihedral);
        if (words.Contains("OR", StringComparer.OrdinalIgnoreCase) && list.Restraints.Count > 0)
        {
            list.Restraints[^1].Rows.Add(row);
        }
        else
        {
            list.Add(place, row);
        }
    }

    private double? Optional(string[] words, int index) =>
        index < words.Length && !char.IsLetter(words[index][0]) ? Number(words[index]) : null;

    private double Number(string word) =>
        Numbers.TryParse(word.Split('#')[0], out double value) ? value : throw place.Error($"'{word}' is not a number");
}
