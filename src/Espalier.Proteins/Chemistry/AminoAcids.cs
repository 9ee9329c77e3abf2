namespace Espalier.Proteins.Chemistry;

/// <summary>
/// The twenty amino acids, with IUPAC names and every proton that they can carry. Lengths and angles of heavy atoms
/// are medians over the crystal structures 1A8O, 1O1Z, 1ORC, 2SRC and 2XHE of the Protein Data Bank. The peptide bond
/// has the values of Engh and Huber (1991), as the Vagabond program quotes them. Protons are placed by symmetry.
/// </summary>
internal static class AminoAcids
{
    public const double PeptideBond = 1.329;
    public const string Letters = "ACDEFGHIKLMNPQRSTVWY";

    private const double ProlinePhi = -65;
    private const string Names = "ALACYSASPGLUPHEGLYHISILELYSLEUMETASNPROGLNARGSERTHRVALTRPTYR";

    /// <summary>The three-letter name for a one-letter code in either case, or null.</summary>
    public static string? NameOf(char letter) =>
        Letters.IndexOf(char.ToUpperInvariant(letter)) is int index and >= 0 ? Names.Substring(3 * index, 3) : null;

    /// <summary>
    /// The standard residue behind a name in any program's spelling, and the protons that the spelling adds (+) or
    /// removes (−). Null if it is not one of the twenty.
    /// </summary>
    public static (string Name, string Variant)? Identify(string name) => name.ToUpperInvariant() switch
    {
        "HID" or "HSD" or "HISD" => ("HIS", ""),
        "HIE" or "HSE" or "HISE" or "HIST" => ("HIS", "-HD1,+HE2"),
        "HIP" or "HSP" or "HISH" or "HIS+" => ("HIS", "+HE2"),
        "CYSS" or "CYX" or "CYM" or "CYSZ" => ("CYS", "-HG"),
        "ASH" or "ASPH" => ("ASP", "+HD2"),
        "GLH" or "GLUH" => ("GLU", "+HE2"),
        "LYN" => ("LYS", "-HZ3"),
        "ARG+" or "LYS+" or "ASP-" or "GLU-" => (name[..3].ToUpperInvariant(), ""),
        string plain when Letters.Any(letter => NameOf(letter) == plain) => (plain, ""),
        _ => null,
    };

    /// <summary>Whether a proton is there only if a variant asks for it. The default is the form at pH 7.</summary>
    public static bool IsOptional(string residue, string atom) =>
        (residue, atom) is ("HIS" or "GLU", "HE2") or ("ASP", "HD2") or (_, "HXT");

    public static ResidueTemplate TemplateOf(Residue residue)
    {
        ResidueTemplate template = Backbone(residue);
        if (residue.Name == "GLY")
        {
            template.Methylene("HA", "C");
        }
        else if (residue.Name == "PRO")
        {
            Proline(template.Beside("CB", "C", 1.530, 103.4, -119.4).Beside("HA", "C", 1.09, 110, 121));
        }
        else
        {
            SideChain(residue.Name, template.Beside("CB", "C", 1.532, 110.6, -122.7).Methine("HA", "C", 118.6));
        }

        AddEnds(residue, template);
        template.Atoms.RemoveAll(atom => !residue.Has(atom.Name));
        if (residue.HasLinkedSideChain && template.Atoms.FindAll(atom => atom.Parent == "NZ") is [AtomTemplate proton])
        {
            // Lysine's amide is flat, and its link may leave in any direction.
            template.Atoms[template.Atoms.IndexOf(proton)] = proton with { Angle = 119, Rotor = Rotor.Free };
        }

        return template;
    }

    private static ResidueTemplate Backbone(Residue residue)
    {
        bool isProline = residue.Name == "PRO";
        Rotor omega = residue.StartsChain ? Rotor.Fixed : Rotor.Omega;
        Rotor phi = residue.StartsChain || isProline ? Rotor.Fixed : residue.Name == "GLY" ? Rotor.Free : Rotor.Phi;
        double angleAtAlpha = residue.Name switch { "GLY" => 113.9, "PRO" => 112.5, _ => 111.3 };
        return new ResidueTemplate()
            .Add(new("N", ResidueTemplate.Previous, PeptideBond, 116.2, 180, Rotor.Fixed))
            .Add(new("CA", "N", 1.458, residue.IsCis ? 127 : 121.7, residue.IsCis ? 0 : 180, omega))
            .Add(new("C", "CA", 1.527, angleAtAlpha, isProline ? ProlinePhi : 0, phi))
            .Free("O", "C", 1.231, 120.7);
    }

    private static void AddEnds(Residue residue, ResidueTemplate template)
    {
        if (residue is { HasAmine: true, Name: "PRO" })
        {
            template.OnNitrogen("H2", 1.01, 109.5, ProlinePhi + 60).OnNitrogen("H3", 1.01, 109.5, ProlinePhi - 60);
        }
        else if (residue.HasAmine)
        {
            template.OnNitrogen("H1", 1.01, 109.5, 60).OnNitrogen("H2", 1.01, 109.5, 180)
                .OnNitrogen("H3", 1.01, 109.5, -60);
        }
        else if (residue is { StartsChain: true, Name: not "PRO" })
        {
            template.OnNitrogen("H", 1.01, 119, 0, residue.HasLinkedAmide ? Rotor.Free : Rotor.Fixed);
        }
        else if (residue.Name != "PRO")
        {
            template.Beside("H", "CA", 1.01, residue.IsCis ? 116.5 : 119.2);
        }

        if (residue.HasCarboxyl)
        {
            template.Beside("OXT", "O", 1.251, 118).Proton("HXT", "OXT", 110, 180);
        }
    }

    /// <summary>The ring is rigid, with one pucker. CD hangs on N, so that the peptide bond stays flat.</summary>
    private static void Proline(ResidueTemplate t) => t
        .Fixed("CG", "CB", 1.493, 104.7, 20).Methylene("HB", "CG")
        .OnNitrogen("CD", 1.473, 112, ProlinePhi + 180).Ring("CG", "CD")
        .From("CD", "HG2", "CG", 1.09, 110.5, 119).From("CD", "HG3", "CG", 1.09, 110.5, -119)
        .From("CG", "HD2", "CD", 1.09, 111, -119).From("CG", "HD3", "CD", 1.09, 111, 119);

    private static ResidueTemplate SideChain(string name, ResidueTemplate t) => name switch
    {
        "ALA" => t.Tripod("HB", "CB"),
        "SER" => Gamma(t, "OG", 1.417, 111.2).Staggered("HG", "OG", 0.96, 109),
        "CYS" => Gamma(t, "SG", 1.800, 114.2).Staggered("HG", "SG", 1.34, 96),
        "THR" => t.Staggered("OG1", "CB", 1.433, 109.6).Beside("CG2", "OG1", 1.523, 110.7, -120.4)
            .Methine("HB", "OG1", 119.8).Staggered("HG1", "OG1", 0.96, 109).Tripod("HG2", "CG2"),
        "VAL" => t.Staggered("CG1", "CB", 1.522, 110.6).Beside("CG2", "CG1", 1.521, 110.4, 122.7)
            .Methine("HB", "CG1", -118.6).Tripod("HG1", "CG1").Tripod("HG2", "CG2"),
        "ILE" => t.Staggered("CG1", "CB", 1.529, 110.5).Beside("CG2", "CG1", 1.521, 110.8, -122.5)
            .Methine("HB", "CG1", 118.7).Tripod("HG2", "CG2")
            .Staggered("CD1", "CG1", 1.511, 113.7).Methylene("HG1", "CD1").Tripod("HD1", "CD1"),
        "LEU" => Gamma(t, "CG", 1.531, 117.1).Staggered("CD1", "CG", 1.520, 110.4)
            .Beside("CD2", "CD1", 1.522, 110.4, 123).Methine("HG", "CD1", -118.5)
            .Tripod("HD1", "CD1").Tripod("HD2", "CD2"),
        "MET" => Gamma(t, "CG", 1.521, 114.4).Staggered("SD", "CG", 1.806, 112.7).Methylene("HG", "SD")
            .Staggered("CE", "SD", 1.791, 101.1).Tripod("HE", "CE"),
        "ASP" => Acid(Gamma(t, "CG", 1.520, 112.8), "CG", "D"),
        "ASN" => Amide(Gamma(t, "CG", 1.516, 112.7), "CG", "D"),
        "GLU" => Acid(Delta(t, 1.522, 112.9), "CD", "E"),
        "GLN" => Amide(Delta(t, 1.517, 112.8), "CD", "E"),
        "LYS" => Delta(t, 1.522, 111.7).Staggered("CE", "CD", 1.524, 111.4).Methylene("HD", "CE")
            .Staggered("NZ", "CE", 1.492, 112.1).Methylene("HE", "NZ").Tripod("HZ", "NZ"),
        "ARG" => Delta(t, 1.523, 111.6).Staggered("NE", "CD", 1.462, 112).Methylene("HD", "NE")
            .Free("CZ", "NE", 1.330, 124.4).Beside("HE", "CZ", 1.01, 117.8)
            .Fixed("NH1", "CZ", 1.328, 120.2, 0).Beside("NH2", "NH1", 1.327, 120)
            .Amide("HH1", "NH1").Amide("HH2", "NH2"),
        "PHE" => Benzene(Gamma(t, "CG", 1.502, 113.8)).Proton("HZ", "CZ", 120.2, 180),
        "TYR" => Benzene(Gamma(t, "CG", 1.512, 114.3)).Fixed("OH", "CZ", 1.377, 120.2, 180).Free("HH", "OH", 0.96, 110),
        "HIS" => Gamma(t, "CG", 1.496, 113.8).Free("ND1", "CG", 1.378, 122.7).Beside("CD2", "ND1", 1.354, 131.2)
            .Fixed("CE1", "ND1", 1.321, 109.4, 180).Fixed("NE2", "CD2", 1.374, 107.2, 180).Ring("CE1", "NE2")
            .Proton("HD1", "ND1", 125.3, 0).Proton("HD2", "CD2", 126.4, 0)
            .Proton("HE1", "CE1", 125.8, 180).Proton("HE2", "NE2", 125.5, 180),
        "TRP" => Gamma(t, "CG", 1.499, 114).Free("CD1", "CG", 1.367, 127).Beside("CD2", "CD1", 1.435, 126.9)
            .Fixed("NE1", "CD1", 1.375, 110.2, 180).Fixed("CE2", "CD2", 1.413, 107.2, 180).Ring("NE1", "CE2")
            .Fixed("CE3", "CD2", 1.403, 133.9, 0).Fixed("CZ2", "CE2", 1.401, 122.4, 180)
            .Fixed("CZ3", "CE3", 1.395, 118.7, 180).Fixed("CH2", "CZ2", 1.372, 117.5, 0).Ring("CZ3", "CH2")
            .Proton("HD1", "CD1", 124.9, 0).Proton("HE1", "NE1", 125.5, 180).Proton("HE3", "CE3", 120.7, 0)
            .Proton("HZ2", "CZ2", 121.3, 180).Proton("HZ3", "CZ3", 119.5, 180).Proton("HH2", "CH2", 119.3, 180),
        _ => throw new ArgumentException($"{name} is not a standard amino acid.", nameof(name)),
    };

    private static ResidueTemplate Gamma(ResidueTemplate t, string name, double length, double angle) =>
        t.Staggered(name, "CB", length, angle).Methylene("HB", name);

    private static ResidueTemplate Delta(ResidueTemplate t, double length, double angle) =>
        Gamma(t, "CG", 1.521, 114.4).Staggered("CD", "CG", length, angle).Methylene("HG", "CD");

    private static ResidueTemplate Acid(ResidueTemplate t, string carbon, string level) => t
        .Free($"O{level}1", carbon, 1.251, 118.8).Beside($"O{level}2", $"O{level}1", 1.251, 118.8)
        .Proton($"H{level}2", $"O{level}2", 110, 180);

    private static ResidueTemplate Amide(ResidueTemplate t, string carbon, string level) => t
        .Free($"O{level}1", carbon, 1.233, 120.9).Beside($"N{level}2", $"O{level}1", 1.330, 116.4)
        .Amide($"H{level}2", $"N{level}2");

    private static ResidueTemplate Benzene(ResidueTemplate t) => t
        .Free("CD1", "CG", 1.390, 120.8).Beside("CD2", "CD1", 1.390, 120.8)
        .Fixed("CE1", "CD1", 1.389, 121, 180).Fixed("CE2", "CD2", 1.389, 121, 180)
        .Fixed("CZ", "CE1", 1.385, 119.8, 0).Ring("CZ", "CE2")
        .Proton("HD1", "CD1", 119.5, 0).Proton("HD2", "CD2", 119.5, 0)
        .Proton("HE1", "CE1", 120.1, 180).Proton("HE2", "CE2", 120.1, 180);
}
