using Espalier.Numerics;

namespace Espalier.Proteins.Chemistry;

/// <summary>The elements of a model's atoms, and the bonds that their distances show.</summary>
internal static class Elements
{
    /// <summary>In ångströms: how much longer than the sum of two radii a bond may be, and the longest.</summary>
    private const double BondTolerance = 0.4, MaxBond = 3.2;

    /// <summary>The symbol, from the name where the file has none. Null for a pseudoatom.</summary>
    public static string? Of(Atom atom) => (atom.Element ?? GuessFrom(atom)) switch
    {
        "D" => "H",
        "Q" or "X" or "" => null,
        string symbol => symbol,
    };

    public static bool IsMetal(string symbol) => MetalRadiusOf(symbol) is not null;

    public static double BondLength(string? first, string? second) => RadiusOf(first) + RadiusOf(second);

    /// <summary>Covalent bonds, and those to metals.</summary>
    public static IEnumerable<(int First, int Second)> BondsAmong(Atom[] atoms)
    {
        string?[] symbols = Array.ConvertAll(atoms, Of);
        double[] points = [.. atoms.SelectMany(atom => (double[])[atom.X, atom.Y, atom.Z])];
        return
            from pair in CellList.PairsWithin(points, dimension: 3, MaxBond)
            where pair.Distance <= BondLength(symbols[pair.First], symbols[pair.Second]) + BondTolerance
            where (symbols[pair.First], symbols[pair.Second]) is not ("H", "H")
            where !Repel(symbols[pair.First], symbols[pair.Second]) && !Repel(symbols[pair.Second], symbols[pair.First])
            select (pair.First, pair.Second);

        // A chelate brings its carbon near the metal, and a cluster its other metals.
        static bool Repel(string? metal, string? other) =>
            MetalRadiusOf(metal) is not null && (other is "C" or "P" or "H" || MetalRadiusOf(other) is not null);
    }

    /// <summary>An ion has the name of its residue.</summary>
    private static string GuessFrom(Atom atom) =>
        atom.Name.Length > 1 && atom.ResidueName.StartsWith(atom.Name, StringComparison.Ordinal)
            ? string.Concat(atom.Name.TakeWhile(char.IsAsciiLetter))
            : string.Concat(atom.Name.Where(char.IsAsciiLetter).Take(1));

    /// <summary>Half a single bond. A metal's is such that it adds up to its usual bonds in proteins.</summary>
    private static double RadiusOf(string? symbol) => symbol switch
    {
        "H" => 0.3,
        "C" or "B" => 0.76,
        "N" => 0.73,
        "O" or "F" => 0.68,
        "S" or "CL" => 1.02,
        "P" or "SI" => 1.0,
        "SE" or "BR" or "AS" => 1.18,
        _ => MetalRadiusOf(symbol) ?? 1.4,
    };

    private static double? MetalRadiusOf(string? symbol) => symbol switch
    {
        "ZN" or "FE" or "CO" or "NI" or "CU" or "PT" or "PD" or "GA" or "AL" or "RU" or "AU" => 1.31,
        "MG" or "LI" or "AG" or "HG" or "MO" or "CR" => 1.4,
        "MN" or "CD" => 1.5,
        "CA" or "NA" or "PB" or "LA" or "CE" or "SM" or "EU" or "GD" or "TB" or "DY" or "TM" or "YB" or "LU" => 1.72,
        "SR" => 1.9,
        "K" or "BA" => 2.1,
        _ => null,
    };
}
