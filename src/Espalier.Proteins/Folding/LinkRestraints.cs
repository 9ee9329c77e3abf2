using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>A tree cannot close a loop, so disulfides and other links are held by stiff restraints.</summary>
internal static class LinkRestraints
{
    private const double Weight = 10;

    public static IEnumerable<Restraint> Of(Molecule molecule) => molecule.Links.SelectMany(link => Of(molecule, link));

    private static IEnumerable<Restraint> Of(Molecule molecule, (int First, int Second) link)
    {
        (int first, int second) = link;
        bool isDisulfide = molecule.Atoms[first].Element == 'S';
        double length = isDisulfide ? 2.04 : AminoAcids.PeptideBond;
        yield return Distance(first, second, length, 0.01);
        foreach ((int end, int far) in ((int, int)[])[(first, second), (second, first)])
        {
            foreach (int neighbour in molecule.NeighboursOf(end).Where(atom => atom != far))
            {
                // The third side of the triangle fixes the angle at this end. The later atom holds its bond's length.
                double arm = molecule.Atoms[Math.Max(end, neighbour)].Template.Length;
                double cos = Math.Cos(double.DegreesToRadians(isDisulfide ? 104 : 120));
                double side = Math.Sqrt(arm * arm + length * length - 2 * arm * length * cos);
                yield return Distance(neighbour, far, side, 0.04);
            }
        }

        int[] axis = [Outer(first), first, second, Outer(second)];
        bool isCis = molecule.Residues[molecule.Atoms[second].Residue].IsCis;
        yield return new Restraint("", "", RestraintKind.Dihedral, isDisulfide
            ? [[Arc(axis, 90, 20)], [Arc(axis, -90, 20)]]
            : [[Arc(axis, isCis ? 0 : 180, 5)]]);

        int Outer(int atom) => molecule.Find(molecule.Atoms[atom].Residue, isDisulfide ? "CB" : "CA");
    }

    private static Restraint Distance(int first, int second, double length, double margin) =>
        new("", "", RestraintKind.Distance, [[new Term([first, second], length - margin, length + margin, Weight)]]);

    private static Term Arc(int[] atoms, double centre, double margin) =>
        new(atoms, double.DegreesToRadians(centre - margin), double.DegreesToRadians(centre + margin));
}
