namespace Espalier.Proteins.Chemistry;

/// <summary>What needs no component besides the twenty amino acids: their D forms, three caps, and ions.</summary>
internal static class CommonResidues
{
    private const string Mirrored = "DALDCYDASDGLDPN   DHIDILDLYDLEMEDDSGDPRDGNDARDSNDTHDVADTRDTY";

    public static bool Has(string name) => NaturalOf(name) is not null || name is "ACE" or "NH2" or "NME";

    /// <summary>The L form of a D-amino acid, or null.</summary>
    public static string? NaturalOf(string name) => Mirrored.Chunk(3).Index()
        .Where(code => name.AsSpan().SequenceEqual(code.Item))
        .Select(code => AminoAcids.NameOf(AminoAcids.Letters[code.Index]))
        .FirstOrDefault();

    /// <summary>The ion that a name such as <c>ZN</c>, <c>FE2</c> or <c>CA2+</c> stands for, or null.</summary>
    public static Component? IonOf(string name) =>
        name.ToUpperInvariant().TrimEnd('1', '2', '3', '+', '-') is string symbol
        && (Elements.IsMetal(symbol) || symbol == "CL")
            ? new Component([new ComponentAtom(symbol, symbol, default)], [])
            : null;

    /// <summary>The template of any residue that has no component.</summary>
    public static ResidueTemplate TemplateOf(Residue residue) => residue.Name switch
    {
        "ACE" => Acetyl(),
        "NH2" => Amide(residue, "HN1", 1.01).Beside("HN2", "HN1", 1.01, 120),
        "NME" => Amide(residue, "C", 1.45).Beside("H", "C", 1.01, 119).Tripod("H", "C"),
        _ when NaturalOf(residue.Name) is string natural =>
            AminoAcids.TemplateOf(residue with { Name = natural }).Mirrored(),
        _ => AminoAcids.TemplateOf(residue),
    };

    private static ResidueTemplate Acetyl()
    {
        ResidueTemplate template = new ResidueTemplate()
            .Add(new("CH3", ResidueTemplate.Previous, 1.5, 110, 180, Rotor.Fixed))
            .Fixed("C", "CH3", 1.51, 110, 180)
            .Fixed("O", "C", 1.231, 121, 0);
        template.Atoms.AddRange(
            from n in (int[])[1, 2, 3]
            select new AtomTemplate($"H{n}", "CH3", 1.09, 109.5, 120 * n, Rotor.Fixed, "O") { Pivot = "C" });
        return template;
    }

    private static ResidueTemplate Amide(Residue residue, string name, double length) => new ResidueTemplate()
        .Add(new("N", ResidueTemplate.Previous, AminoAcids.PeptideBond, 116.2, 180, Rotor.Fixed))
        .Add(new(name, "N", length, 121, 180, residue.StartsChain ? Rotor.Fixed : Rotor.Omega));
}
