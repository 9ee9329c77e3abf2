using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>
/// Finds and undoes twists. As a chain folds, one part may turn once too often about the link to the next. The fold is
/// then right, but a few residues in a row are forced out of their dihedrals, and no annealing unwinds them. Threads
/// share it.
/// </summary>
internal sealed class TwistTable
{
    /// <summary>In radians squared: the least sum over a stretch that may be a twist.</summary>
    private const double MinViolation = 0.2;

    /// <summary>A stretch reaches so many residues to either side.</summary>
    private const int Reach = 2;

    private readonly ILookup<int, Arc> arcsOfResidue;
    private readonly int residues;

    public TwistTable(Molecule molecule, Skeleton skeleton, IEnumerable<Restraint> dihedrals)
    {
        residues = molecule.Residues.Count;
        IEnumerable<(int Atom, Arc Arc)> peptides =
            from atom in molecule.Atoms.Index()
            where atom.Item.Template.Rotor == Rotor.Omega
            let nitrogen = atom.Item.Parent
            select (atom.Index, new Arc(skeleton.VariableOf(molecule.Atoms[nitrogen].Parent, nitrogen), 0, 0));
        IEnumerable<(int Atom, Arc Arc)> restrained =
            from restraint in dihedrals
            where restraint.Alternatives is [[_]]
            let term = restraint.Alternatives[0][0]
            let arc = ArcOf(term, skeleton)
            where arc.Variable >= 0
            select (term.Sites[1], arc);
        arcsOfResidue = peptides.Concat(restrained).ToLookup(one => molecule.Atoms[one.Atom].Residue, one => one.Arc);
    }

    /// <summary>The middles of the strained stretches, worst first.</summary>
    public int[] Find(double[] torsions)
    {
        double[] violations =
            [.. Enumerable.Range(0, residues).Select(middle => Around(middle).Sum(arc => arc.StrainAt(torsions)))];
        List<int> found = [];
        foreach (int middle in Enumerable.Range(0, residues).OrderByDescending(middle => violations[middle]))
        {
            if (violations[middle] > MinViolation && !found.Exists(other => Math.Abs(other - middle) <= 2 * Reach))
            {
                found.Add(middle);
            }
        }

        return [.. found];
    }

    /// <summary>Sets a stretch's torsions as their restraints would have them, wherever that swings the rest.</summary>
    public double[] Undo(double[] torsions, int middle)
    {
        double[] undone = [.. torsions];
        foreach (Arc arc in Around(middle))
        {
            undone[arc.Variable] = Math.IEEERemainder(arc.Centre, Math.Tau);
        }

        return undone;
    }

    /// <summary>A dihedral in terms of the one variable that turns it, or of −1.</summary>
    private static Arc ArcOf(Term term, Skeleton skeleton)
    {
        (int a, int b, int c, int d) = (term.Sites[0], term.Sites[1], term.Sites[2], term.Sites[3]);
        Vector3D[] x = skeleton.AtRest;
        int variable = skeleton.AreRigid(a, c) && skeleton.AreRigid(b, d) && !skeleton.AreRigid(a, d)
            ? Math.Max(skeleton.VariableOf(b, c), skeleton.VariableOf(c, b))
            : -1;
        double centre = (term.Lower + term.Upper) / 2 - Vector3D.Torsion(x[a], x[b], x[c], x[d]);
        return new Arc(variable, centre, (term.Upper - term.Lower) / 2);
    }

    private IEnumerable<Arc> Around(int middle) =>
        Enumerable.Range(middle - Reach, 2 * Reach + 1).SelectMany(residue => arcsOfResidue[residue]);

    private readonly record struct Arc(int Variable, double Centre, double HalfWidth)
    {
        public double StrainAt(double[] torsions) =>
            Math.Pow(Math.Max(Math.Abs(Math.IEEERemainder(torsions[Variable] - Centre, Math.Tau)) - HalfWidth, 0), 2);
    }
}
