using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Torsions;

namespace Espalier.Proteins.Folding;

/// <summary>
/// A molecule as a torsion tree. Each further chain hangs from the one before on a floppy tether of points that are
/// not atoms, which lets it take any position with torsions as the only variables.
/// </summary>
internal sealed class Skeleton
{
    private const int TetherLinks = 16;
    private const double TetherLength = 8;
    private const double TetherAngle = 1.9;

    private readonly Molecule molecule;
    private readonly List<int> parents = [-1, 0, 1];
    private readonly List<Rotor> rotors = [];

    public Skeleton(Molecule molecule)
    {
        this.molecule = molecule;
        PointOf = new int[molecule.Atoms.Count];
        for (int atom = 0; atom < PointOf.Length; atom++)
        {
            PointOf[atom] = AddAtom(molecule.Atoms[atom]);
        }
    }

    public TorsionTree Tree { get; } = new(1.5, 1.5, TetherAngle);

    /// <summary>The tree's point for each atom.</summary>
    public int[] PointOf { get; }

    /// <summary>
    /// The kind of each variable. An ω is zero where its bond is flat; the others are plain torsions.
    /// </summary>
    public IReadOnlyList<Rotor> Rotors => rotors;

    /// <summary>The positions of the atoms.</summary>
    public Vector3D[] Place(double[] torsions)
    {
        var pose = new TorsionPose(Tree);
        pose.Place(torsions);
        return Array.ConvertAll(PointOf, point => pose.Positions[point]);
    }

    private int AddAtom(MoleculeAtom atom)
    {
        (string name, string parentName, double length, double angle, double torsion, Rotor rotor, string? reference) =
            atom.Template;
        int a = atom.Parent >= 0 ? PointOf[atom.Parent] : atom.Residue == 0 ? 2 : AddTether(atom.Residue - 1);
        int b = (parentName, reference) is ("N", "C") ? Point(atom.Residue, "CA") : parents[a];
        int c = reference is not null ? Point(atom.Residue, reference)
            : name == "N" && atom.Parent >= 0 ? Point(atom.Residue - 1, "O")
            : parents[b];
        return Add(a, b, c, length, double.DegreesToRadians(angle), double.DegreesToRadians(torsion), rotor);
    }

    private int AddTether(int lastResidue)
    {
        int end = Point(lastResidue, "C");
        for (int link = 0; link < TetherLinks; link++)
        {
            end = Add(end, parents[end], parents[parents[end]], TetherLength, TetherAngle, 0, Rotor.Free);
        }

        return end;
    }

    private int Add(int a, int b, int c, double length, double angle, double torsion, Rotor rotor)
    {
        parents.Add(a);
        if (rotor == Rotor.Fixed)
        {
            return Tree.Add(a, b, c, length, angle, torsion);
        }

        rotors.Add(rotor);
        return Tree.Add(a, b, c, length, angle, torsion, Tree.VariableCount);
    }

    private int Point(int residue, string name) => PointOf[molecule.Find(residue, name)];
}
