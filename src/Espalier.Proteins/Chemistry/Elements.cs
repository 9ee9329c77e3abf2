using Espalier.Numerics;

namespace Espalier.Proteins.Chemistry;

/// <summary>The elements of a model's atoms, and the bonds that their distances show.</summary>
internal static class Elements
{
    /// <summary>In ångströms: how much longer than the sum of two radii a bond may be, and the longest.</summary>
    private const double Slack = 0.4, MaxBond = 2.9;

    /// <summary>The symbol, from the name where the file has none. Null for a pseudoatom.</summary>
    public static string? Of(Atom atom) => (atom.Element ?? GuessFrom(atom)) switch
    {
        "D" => "H",
        "Q" or "X" or "" => null,
        string symbol => symbol,
    };

    /// <summary>Covalent bonds, and those to metals.</summary>
    public static IEnumerable<(int First, int Second)> BondsAmong(Atom[] atoms)
    {
        string?[] symbols = Array.ConvertAll(atoms, Of);
        double[] points = [.. atoms.SelectMany(atom => (double[])[atom.X, atom.Y, atom.Z])];
        return
            from pair in CellList.PairsWithin(points, dimension: 3, MaxBond)
            where pair.Distance <= RadiusOf(symbols[pair.First]) + RadiusOf(symbols[pair.Second]) + Slack
            where (symbols[pair.First], symbols[pair.Second]) is not ("H", "H")
            select (pair.First, pair.Second);
    }

    /// <summary>An ion has the name of its residue.</summary>
    private static string GuessFrom(Atom atom) =>
        atom.Name.Length > 1 && atom.ResidueName.StartsWith(atom.Name, StringComparison.Ordinal)
            ? string.Concat(atom.Name.TakeWhile(char.IsAsciiLetter))
            : string.Concat(atom.Name.Where(char.IsAsciiLetter).Take(1));

    private static double RadiusOf(string? symbol) => symbol switch
    {
        "H" => 0.3,
        "C" or "N" or "O" or "F" or "B" => 0.72,
        "S" or "P" or "CL" or "SI" => 1.05,
        "SE" or "BR" => 1.2,
        _ => 1.45,
    };
}
