using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Torsions;

namespace Espalier.Proteins.Folding.Dynamics;

/// <summary>
/// A molecule as a torsion tree. Each further chain or ligand hangs from the one before on a floppy tether of points
/// that are not atoms, which lets it take any position with torsions as the only variables.
/// </summary>
internal sealed class Skeleton
{
    private const int TetherLinks = 16;
    private const double TetherLength = 8;
    private const double TetherAngle = 1.9;
    private const float IonMass = 200;

    private readonly Molecule molecule;
    private readonly List<int> parents = [-1, 0, 1];
    private readonly List<Rotor> rotors = [];
    private readonly Dictionary<(int From, int To), int> variableOfBond = [];

    public Skeleton(Molecule molecule)
    {
        this.molecule = molecule;
        PointOf = new int[molecule.Atoms.Count];
        for (int atom = 0; atom < PointOf.Length; atom++)
        {
            PointOf[atom] = AddAtom(molecule.Atoms[atom]);
        }

        AtRest = Place(new double[Tree.VariableCount]);
    }

    public TorsionTree Tree { get; } = new(1.5, 1.5, TetherAngle);

    /// <summary>The tree's point for each atom.</summary>
    public int[] PointOf { get; }

    /// <summary>
    /// The kind of each variable. An ω is zero where its bond is flat; the others are plain torsions.
    /// </summary>
    public IReadOnlyList<Rotor> Rotors => rotors;

    /// <summary>The positions of the atoms when all variables are zero.</summary>
    public Vector3D[] AtRest { get; }

    /// <summary>The variable that turns the bond from an atom to its child, or −1.</summary>
    public int VariableOf(int parent, int child) =>
        variableOfBond.GetValueOrDefault((PointOf[parent], PointOf[child]), -1);

    /// <summary>Whether no variable can change the distance between two atoms.</summary>
    public bool AreRigid(int first, int second) => Tree.AreRigid(PointOf[first], PointOf[second]);

    /// <summary>Each point counts as one, and an ion as much more, or its stiff links would shake it apart.</summary>
    public float[] MassesOfBodies()
    {
        var masses = new float[Tree.Bodies.Length];
        foreach (int body in Tree.BodyOfPoint)
        {
            masses[body]++;
        }

        foreach ((int atom, MoleculeAtom ion) in molecule.Atoms.Index())
        {
            masses[Tree.BodyOfPoint[PointOf[atom]]] += Elements.IsMetal(ion.Symbol) ? IonMass : 0;
        }

        return masses;
    }

    /// <summary>The positions of the atoms.</summary>
    public Vector3D[] Place(double[] torsions)
    {
        var pose = new TorsionPose(Tree);
        pose.Place(torsions);
        return Array.ConvertAll(PointOf, point => pose.Positions[point]);
    }

    private int AddAtom(MoleculeAtom atom)
    {
        AtomTemplate place = atom.Template;
        int a = atom.Parent >= 0 ? PointOf[atom.Parent] : atom.Residue == 0 ? 2 : AddTether(atom.Residue - 1);
        int b = atom.Pivot >= 0 ? PointOf[atom.Pivot] : parents[a];
        int c = atom.Reference >= 0 ? PointOf[atom.Reference] : parents[b];
        if (place.Rotor != Rotor.Fixed)
        {
            variableOfBond[(b, a)] = Tree.VariableCount;
        }

        double angle = double.DegreesToRadians(place.Angle), torsion = double.DegreesToRadians(place.Torsion);
        return Add(a, b, c, place.Length, angle, torsion, place.Rotor);
    }

    private int AddTether(int lastResidue)
    {
        int end = PointOf[Math.Max(molecule.Find(lastResidue, "C"), molecule.AtomsOf(lastResidue).First())];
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
}
