using Espalier.Numerics;
using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins.Ensembles;

/// <summary>Pairs of heavy atoms, more than three bonds apart, that overlap by more than 0.4 Å.</summary>
internal static class Clashes
{
    private const double AllowedOverlap = 0.4;

    /// <summary>No two atoms clash at this distance.</summary>
    private const double Reach = 3;

    public static int Count(Molecule molecule, Vector3D[] positions)
    {
        int[] atoms = [.. Enumerable.Range(0, positions.Length)
            .Where(atom => !molecule.Atoms[atom].IsHydrogen && ModelAtoms.IsPresent(positions[atom]))];
        double[] points = [.. atoms.SelectMany(i => (double[])[positions[i].X, positions[i].Y, positions[i].Z])];
        int clashes = 0;

        // Pairs come in order of their second atom, so its surroundings are listed once.
        List<(int Atom, int Bonds)> bonded = [];
        int listed = -1;
        foreach (NearPair pair in CellList.PairsWithin(points, dimension: 3, Reach))
        {
            int first = atoms[pair.First], second = atoms[pair.Second];
            if (pair.Distance >= molecule.RadiusOf(first) + molecule.RadiusOf(second) - AllowedOverlap)
            {
                continue;
            }

            if (listed != second)
            {
                bonded = molecule.Surroundings(second);
                listed = second;
            }

            if (!Contains(bonded, first))
            {
                clashes++;
            }
        }

        return clashes;
    }

    private static bool Contains(List<(int Atom, int Bonds)> bonded, int atom) =>
        bonded.Exists(near => near.Atom == atom);
}
