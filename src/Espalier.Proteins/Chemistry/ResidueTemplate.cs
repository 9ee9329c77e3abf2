namespace Espalier.Proteins.Chemistry;

/// <summary>How a torsion may change, which decides the term that the target has for it.</summary>
internal enum Rotor
{
    Fixed,
    Free,

    /// <summary>A bond between two tetrahedral atoms, which prefers staggered positions.</summary>
    Staggered,
    Phi,
    Omega,
}

/// <summary>
/// Where an atom lies, in ångströms and degrees. Its angle is to its pivot, or else to its grandparent. Its torsion is
/// from the <paramref name="Reference"/>, or else from its great-grandparent.
/// </summary>
internal sealed record AtomTemplate(
    string Name, string Parent, double Length, double Angle, double Torsion, Rotor Rotor, string? Reference = null)
{
    /// <summary>The symbol, where the first letter of the name may not be it.</summary>
    public string? Element { get; init; }

    public string? Pivot { get; init; }
}

/// <summary>
/// The atoms of one residue of any kind, each after those that place it, and the words in which tables add them.
/// </summary>
internal sealed class ResidueTemplate
{
    /// <summary>The parent of the first atom, which hangs on the residue before as that one's tail says.</summary>
    public const string Previous = "-";

    private const double Tetrahedral = 109.5;

    public List<AtomTemplate> Atoms { get; } = [];

    /// <summary>The bonds that close rings, which placing atoms does not make.</summary>
    public List<(string, string)> RingBonds { get; } = [];

    /// <summary>The distances that keep those rings closed, if their bonds can turn.</summary>
    public List<(string First, string Second, double Length)> Spans { get; } = [];

    /// <summary>The atoms of each five-membered ring whose bonds can turn, in order.</summary>
    public List<string[]> PuckeringRings { get; } = [];

    /// <summary>Where the first atom of the next residue lies. By default, across a peptide bond.</summary>
    public AtomTemplate Tail { get; set; } = new("", "C", 0, 116.2, 180, Rotor.Fixed, "O");

    public ResidueTemplate Mirrored()
    {
        for (int i = 0; i < Atoms.Count; i++)
        {
            Rotor rotor = Atoms[i].Rotor == Rotor.Phi ? Rotor.Free : Atoms[i].Rotor;
            Atoms[i] = Atoms[i] with { Torsion = -Atoms[i].Torsion, Rotor = rotor };
        }

        return this;
    }

    public ResidueTemplate Add(AtomTemplate atom)
    {
        Atoms.Add(atom);
        return this;
    }

    public ResidueTemplate Staggered(string name, string parent, double length, double angle) =>
        Add(new(name, parent, length, angle, 0, Rotor.Staggered));

    public ResidueTemplate Free(string name, string parent, double length, double angle) =>
        Add(new(name, parent, length, angle, 0, Rotor.Free));

    public ResidueTemplate Fixed(string name, string parent, double length, double angle, double torsion) =>
        Add(new(name, parent, length, angle, torsion, Rotor.Fixed));

    /// <summary>An atom that turns with an earlier one on the same parent. By default the three lie flat.</summary>
    public ResidueTemplate Beside(string name, string sibling, double length, double angle, double torsion = 180) =>
        From(sibling, name, Atoms.Single(atom => atom.Name == sibling).Parent, length, angle, torsion);

    /// <summary>An atom whose torsion is measured from any earlier atom of the residue.</summary>
    public ResidueTemplate From(
        string reference, string name, string parent, double length, double angle, double torsion) =>
        Add(new(name, parent, length, angle, torsion, Rotor.Fixed, reference));

    /// <summary>An atom on N, placed from CA and C since a chain's first residue has no atom before it.</summary>
    public ResidueTemplate OnNitrogen(
        string name, double length, double angle, double torsion, Rotor rotor = default) =>
        Add(new(name, "N", length, angle, torsion, rotor, "C") { Pivot = "CA" });

    public ResidueTemplate Methine(string name, string sibling, double torsion) =>
        Beside(name, sibling, 1.09, 108.3, torsion);

    /// <summary>Protons 2 and 3, numbered clockwise from the heavy atom that carries the chain on.</summary>
    public ResidueTemplate Methylene(string stem, string sibling) =>
        Beside(stem + "2", sibling, 1.09, 109, 121).Beside(stem + "3", sibling, 1.09, 109, -121);

    /// <summary>The three protons of a methyl or ammonium group, held staggered.</summary>
    public ResidueTemplate Tripod(string stem, string parent) =>
        Proton(stem + "1", parent, Tetrahedral, 60)
            .Proton(stem + "2", parent, Tetrahedral, 180)
            .Proton(stem + "3", parent, Tetrahedral, -60);

    /// <summary>The two protons of a flat NH₂ group; the first is cis to the chain.</summary>
    public ResidueTemplate Amide(string stem, string parent) =>
        Proton(stem + "1", parent, 120, 0).Proton(stem + "2", parent, 120, 180);

    public ResidueTemplate Proton(string name, string parent, double angle, double torsion) =>
        Fixed(name, parent, parent[0] == 'C' ? 1.09 : parent[0] == 'N' ? 1.01 : 0.96, angle, torsion);

    public ResidueTemplate Ring(string first, string second)
    {
        RingBonds.Add((first, second));
        return this;
    }
}
