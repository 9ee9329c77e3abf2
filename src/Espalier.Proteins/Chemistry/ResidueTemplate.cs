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
/// Where an atom lies, in ångströms and degrees. Its angle is to its grandparent (for an atom on N that has a
/// <paramref name="Reference"/> of C, to CA). Its torsion is from the reference, or else from its great-grandparent.
/// </summary>
internal sealed record AtomTemplate(
    string Name, string Parent, double Length, double Angle, double Torsion, Rotor Rotor, string? Reference = null)
{
    /// <summary>The symbol, where the first letter of the name may not be it.</summary>
    public string? Element { get; init; }
}

/// <summary>
/// The atoms of one residue, each after those that place it, and the words in which the table adds them.
/// </summary>
internal sealed class ResidueTemplate
{
    /// <summary>The parent of N: the carbonyl carbon of the residue before.</summary>
    public const string PreviousCarbon = "-C";

    private const double Tetrahedral = 109.5;

    public List<AtomTemplate> Atoms { get; } = [];

    /// <summary>The bonds that close rings, which placing atoms does not make.</summary>
    public List<(string, string)> RingBonds { get; } = [];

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
