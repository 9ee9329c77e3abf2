namespace Espalier.Proteins.Chemistry;

/// <summary>The names of the standard nucleotides and of their atoms, in the spellings of several programs.</summary>
internal static class Nucleotides
{
    /// <summary>The letter of the base, or null for any other residue.</summary>
    public static char? BaseOf(string name) => name.ToUpperInvariant().TrimEnd('3', '5') switch
    {
        "A" or "DA" or "RA" or "ADE" or "RADE" => 'A',
        "C" or "DC" or "RC" or "CYT" or "RCYT" => 'C',
        "G" or "DG" or "RG" or "GUA" or "RGUA" => 'G',
        "T" or "DT" or "THY" => 'T',
        "U" or "DU" or "RU" or "URA" or "URI" => 'U',
        _ => null,
    };

    /// <summary>The archive's name for an atom that has an older one; otherwise the same.</summary>
    public static string Respell(string atom) => atom.Replace("\"", "''") switch
    {
        ['H', '2' or '5', '\'', '1'] => atom[..3],
        ['H', '2' or '5', '\'', '2'] => atom[..3] + "'",
        ['O', char n, 'P'] => $"OP{n}",
        "C5M" or "C5A" => "C7",
        ['H', '5', >= '1' and <= '3' and char n] => $"H7{n}",
        "H5T" => "HO5'",
        "H3T" => "HO3'",
        "HO'2" => "HO2'",
        string other => other,
    };
}
