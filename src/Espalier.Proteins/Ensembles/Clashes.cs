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
            .Where(atom => !molecule.Atoms[atom].IsHydrogen && ModelAtoms.IsPresent(positions[atom]))
            .OrderBy(atom => positions[atom].X)];
        int clashes = 0;
        for (int i = 0; i < atoms.Length; i++)
        {
            List<(int Atom, int Bonds)> bonded = molecule.Surroundings(atoms[i]);
            for (int j = i + 1; j < atoms.Length && positions[atoms[j]].X - positions[atoms[i]].X < Reach; j++)
            {
                int other = atoms[j];
                double distance = (positions[other] - positions[atoms[i]]).Length;
                if (distance < Reach
                    && distance < molecule.RadiusOf(atoms[i]) + molecule.RadiusOf(other) - AllowedOverlap
                    && !Contains(bonded, other))
                {
                    clashes++;
                }
            }
        }

        return clashes;
    }

    private static bool Contains(List<(int Atom, int Bonds)> bonded, int atom) =>
        bonded.Exists(near => near.Atom == atom);
}
