using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints.Drafts;

/// <summary>A residue's number as restraints write it, perhaps with an insertion code: <c>27A</c>.</summary>
internal static class ResidueCode
{
    /// <summary>Null if it is no such code.</summary>
    public static (int Number, string Insertion)? Parse(string code)
    {
        int digits = code is [_, .., char last] && char.IsAsciiLetter(last) ? code.Length - 1 : code.Length;
        return Numbers.TryParse(code.AsSpan(0, digits), out int number) ? (number, code[digits..]) : null;
    }
}
