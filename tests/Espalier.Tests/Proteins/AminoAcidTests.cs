using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;

namespace Espalier.Tests.Proteins;

public sealed class AminoAcidTests
{
    private const string Letters = "PACDEFGHIKLMNPQRSTVWYG";

    private readonly Molecule molecule;
    private readonly Vector3D[] positions;

    public AminoAcidTests()
    {
        molecule = new Molecule(
            [
                .. Letters.Select((letter, i) => new Residue(new ResidueId("A", i), AminoAcids.NameOf(letter)!)
                {
                    StartsChain = i == 0,
                    HasAmine = i == 0,
                    HasCarboxyl = i == Letters.Length - 1,
                }),
            ],
            []);
        var skeleton = new Skeleton(molecule);
        var random = new SeededRandom(1);
        positions = skeleton.Place([.. skeleton.Rotors.Select(r => r == Rotor.Omega ? 0 : random.NextUniform(-3, 3))]);
    }

    [Fact]
    public void ResiduesHaveTheirFormulasAtNeutralPh()
    {
        string[] formulas =
        [
            "C5H9NO", "C3H5NO", "C3H5NOS", "C4H4NO3", "C5H6NO3", "C9H9NO", "C2H3NO", "C6H7N3O", "C6H11NO", "C6H13N2O",
            "C6H11NO", "C5H9NOS", "C4H6N2O2", "C5H7NO", "C5H8N2O2", "C6H13N4O", "C3H5NO2", "C4H7NO2", "C5H9NO",
            "C11H10N2O", "C9H9NO2", "C2H3NO2",
        ];

        Assert.Equal(formulas, Letters.Select((_, residue) => string.Concat(molecule.AtomsOf(residue)
            .CountBy(atom => molecule.Atoms[atom].Element)
            .OrderBy(element => element.Key)
            .Select(element => $"{element.Key}{(element.Value > 1 ? element.Value : "")}"))));
    }

    [Fact]
    public void BondsHaveUsualLengthsAndAnglesEvenWhereTheyCloseRings()
    {
        foreach ((int atom, MoleculeAtom centre) in molecule.Atoms.Index())
        {
            IReadOnlyList<int> neighbours = molecule.NeighboursOf(atom);
            foreach (int other in neighbours)
            {
                string elements = $"{centre.Element}{molecule.Atoms[other].Element}";
                (double least, double most) = elements.Contains('S') ? (1.3, 1.85)
                    : elements.Contains('H') ? (0.95, 1.1)
                    : (1.2, 1.55);
                double length = (positions[other] - positions[atom]).Length;
                Assert.True(length > least && length < most, $"{molecule.Describe(atom)}: {length} Å");
                Assert.All(neighbours.Where(third => third > other), third =>
                {
                    double angle = Angle(other, atom, third);
                    Assert.True(angle > (centre.Element == 'S' ? 95 : 101) && angle < 135,
                        $"{molecule.Describe(atom)}: {angle}°");
                });
            }

            if (neighbours is [int a, int b, int c])
            {
                Assert.Equal(360, Angle(a, atom, b) + Angle(b, atom, c) + Angle(c, atom, a), 0.1);
            }
        }
    }

    /// <summary>Seen from opposite the fourth substituent, the three named run clockwise (R) or not (S).</summary>
    [Theory]
    [InlineData("ACDEFHIKLMNPQRSTVWY", "CA", "N C CB", 'S')]
    [InlineData("I", "CB", "CA CG1 CG2", 'S')]
    [InlineData("T", "CB", "OG1 CA CG2", 'R')]
    [InlineData("G", "CA", "N C HA2", 'R')]
    [InlineData("V", "CB", "CA CG1 CG2", 'R')]
    [InlineData("L", "CG", "CB CD1 CD2", 'R')]
    [InlineData("FLP", "CB", "CA CG HB2", 'R')]
    [InlineData("KP", "CG", "CB CD HG2", 'R')]
    [InlineData("P", "CD", "CG N HD2", 'R')]
    public void CentresHaveTheirHand(string letters, string centre, string substituents, char hand)
    {
        foreach (int residue in letters.Select(letter => Letters.LastIndexOf(letter, Letters.Length - 2)))
        {
            Vector3D[] arms = [.. substituents.Split(' ').Select(name =>
                positions[molecule.Find(residue, name)] - positions[molecule.Find(residue, centre)])];

            Assert.Equal(hand, arms[0].Dot(arms[1].Cross(arms[2])) < 0 ? 'R' : 'S');
        }
    }

    private double Angle(int a, int centre, int b) => double.RadiansToDegrees(Math.Acos(
        (positions[a] - positions[centre]).Normalized().Dot((positions[b] - positions[centre]).Normalized())));
}
