using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>What CYANA's names of angles and of atoms stand for.</summary>
internal static class CyanaNames
{
    /// <summary>The atoms of a named angle, each with its residue's distance from this one.</summary>
    public static (int Shift, string Name)[] AtomsOf(string angle, string residue)
    {
        string[] path = (AminoAcids.Identify(residue)?.Name switch
        {
            "SER" => "N CA CB OG HG",
            "CYS" => "N CA CB SG HG",
            "THR" => "N CA CB OG1 HG1",
            "VAL" or "ILE" => "N CA CB CG1 CD1",
            "ASP" or "ASN" => "N CA CB CG OD1",
            "HIS" => "N CA CB CG ND1",
            "MET" => "N CA CB CG SD CE",
            "GLU" or "GLN" => "N CA CB CG CD OE1",
            "LYS" or "PRO" => "N CA CB CG CD CE NZ",
            "ARG" => "N CA CB CG CD NE CZ",
            _ => "N CA CB CG CD1",
        }).Split(' ');
        return angle switch
        {
            "PHI" => [(-1, "C"), (0, "N"), (0, "CA"), (0, "C")],
            "PSI" => [(0, "N"), (0, "CA"), (0, "C"), (1, "N")],
            "OMEGA" => [(-1, "CA"), (-1, "C"), (0, "N"), (0, "CA")],
            "CHI21" => AtomsOf("CHI2", residue),
            ['C', 'H', 'I', >= '1' and char n] when n - '1' + 4 <= path.Length =>
                [.. path.Skip(n - '1').Take(4).Select(name => (0, name))],

            // No atom has this name, so the row is reported with the others that cannot be used.
            _ => [(0, angle)],
        };
    }

    /// <summary>
    /// Renames HB2 and HB3 to HBx and HBy, and so on. A file of limits has these names whether or not the pair was
    /// assigned, and the structures that come with it meet the limits only with many of the pairs swapped.
    /// </summary>
    public static void LeaveStereoPairsOpen(DraftList list)
    {
        // DYANA calls glycine's protons HA1 and HA2.
        bool isOld = list.Ends.Any(end => end[0].Name == "HA1");
        foreach (AtomQuery[] end in list.Ends)
        {
            string name = end[0].Name!;
            if (isOld && name is ("HA1" or "HA2"))
            {
                name = "HA" + (char)(name[2] + 1);
            }

            end[0] = end[0] with { Name = Open(AminoAcids.Identify(end[0].ResidueName!)?.Name, name) };
        }
    }

    private static string Open(string? residue, string atom) => (residue, atom[..^1], atom[^1]) switch
    {
        ("VAL", "QG" or "MG", '1' or '2') => atom[^1] == '1' ? "HGx%" : "HGy%",
        ("LEU", "QD" or "MD", '1' or '2') => atom[^1] == '1' ? "HDx%" : "HDy%",
        ("VAL", "CG", _) or ("LEU", "CD", _) or ("ASN", "HD2", _) or ("GLN", "HE2", _) => Mark(atom, '1'),
        ("GLY", "HA", _) or (not "ALA", "HB", _) or (_, "HG", '2' or '3') or ("ILE", "HG1", _) => Mark(atom, '2'),
        ("LYS" or "ARG" or "PRO", "HD", _) or ("LYS", "HE", _) => Mark(atom, '2'),
        _ => atom,
    };

    /// <summary>The name with x in place of the pair's first digit, or y in place of its second.</summary>
    private static string Mark(string atom, char first) =>
        atom[^1] == first ? atom[..^1] + "x" : atom[^1] == first + 1 ? atom[..^1] + "y" : atom;
}
