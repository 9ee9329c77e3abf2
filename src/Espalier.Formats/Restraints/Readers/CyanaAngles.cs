using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>The atoms that CYANA's names of angles stand for.</summary>
internal static class CyanaAngles
{
    public static bool IsName(string word) =>
        word.StartsWith("CHI", StringComparison.OrdinalIgnoreCase) || PathOf(word.ToUpperInvariant(), "") is not null;

    /// <summary>The atoms of a named angle, each with its residue's distance from this one.</summary>
    public static IEnumerable<(int Shift, string Name)> AtomsOf(string angle, string residue) =>
        // No atom has the name of an unknown angle, so its row is reported with the others that cannot be used.
        from word in (PathOf(angle, AminoAcids.Identify(residue)?.Name ?? residue) ?? angle).Split(' ')
        select word switch { ['-', _, ..] => (-1, word[1..]), ['+', _, ..] => (1, word[1..]), _ => (0, word) };

    private static string? PathOf(string angle, string residue) => (angle, residue) switch
    {
        ("PHI", _) => "-C N CA C",
        ("PSI", _) => "N CA C +N",
        ("OMEGA", _) => "-CA -C N CA",
        ("CHI6", "TYR") => "CE1 CZ OH HH",
        ("CHI21", "THR" or "ILE") => AlongSideChain(1, residue),
        ("CHI21", "VAL") => "CA CB CG1 HG11",
        ("CHI22", "THR" or "ILE" or "VAL") => "CA CB CG2 HG21",
        ("CHI31", "ILE") => "CB CG1 CD1 HD11",
        ("CHI31", "LEU") => "CB CG CD1 HD11",
        ("CHI32", "LEU") => "CB CG CD2 HD21",
        ("CHI32", "ASP") => "CB CG OD2 HD2",
        ("CHI42", "GLU") => "CG CD OE2 HE2",
        (['C', 'H', 'I', >= '1' and <= '9' and char n], _) => AlongSideChain(n - '1', residue),
        ("ALPHA", _) => "-O3' P O5' C5'",
        ("BETA", _) => "P O5' C5' C4'",
        ("GAMMA", _) => "O5' C5' C4' C3'",
        ("DELTA", _) => "C5' C4' C3' O3'",
        ("EPSI" or "EPSILON", _) => "C4' C3' O3' +P",
        ("ZETA", _) => "C3' O3' +P +O5'",
        (['N', 'U', >= '0' and <= '4' and char n], _) => Four("C4' O4' C1' C2' C3' C4' O4' C1'", n - '0'),
        ("CHI", _) => Nucleotides.BaseOf(residue) is 'A' or 'G' ? "O4' C1' N9 C4" : "O4' C1' N1 C2",
        _ => null,
    };

    private static string? AlongSideChain(int start, string residue) => Four(
        residue switch
        {
            "ALA" => "N CA CB HB1",
            "SER" => "N CA CB OG HG",
            "CYS" => "N CA CB SG HG",
            "THR" => "N CA CB OG1 HG1",
            "VAL" or "ILE" => "N CA CB CG1 CD1",
            "ASP" or "ASN" => "N CA CB CG OD1",
            "HIS" => "N CA CB CG ND1",
            "MET" => "N CA CB CG SD CE HE1",
            "GLU" or "GLN" => "N CA CB CG CD OE1",
            "LYS" => "N CA CB CG CD CE NZ HZ1",
            "PRO" => "N CA CB CG CD N CA",
            "ARG" => "N CA CB CG CD NE CZ NH1",
            _ => "N CA CB CG CD1",
        },
        start);

    private static string? Four(string path, int start) =>
        path.Split(' ') is string[] atoms && start + 4 <= atoms.Length ? string.Join(' ', atoms, start, 4) : null;
}
