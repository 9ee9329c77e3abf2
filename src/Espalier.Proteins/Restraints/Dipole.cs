using Espalier.Numerics;
using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins.Restraints;

/// <summary>A dipolar coupling between two nuclei.</summary>
/// <param name="Kind">Their elements.</param>
/// <param name="Value">The coupling, as the file has it.</param>
/// <param name="Strength">What such a coupling is proportional to, besides the alignment.</param>
/// <param name="Direction">The unit vector from one to the other.</param>
internal sealed record Dipole(string Kind, double Value, double Strength, Vector3D Direction)
{
    /// <summary>A traceless symmetric tensor has so many components, and fits as many couplings exactly.</summary>
    public const int Components = 5;

    public static Dipole Of(Molecule molecule, Term coupling, Vector3D[] positions)
    {
        int first = coupling.Sites[0], second = coupling.Sites[1];
        Vector3D bond = positions[second] - positions[first];
        string kind = string.Concat(coupling.Sites.Select(atom => molecule.Atoms[atom].Element).Order());

        // Vibration makes bonds to protons act longer than models have them (Ottiger and Bax, 1998).
        bool isBond = molecule.NeighboursOf(first).Contains(second);
        double length = !isBond ? bond.Length
            : kind switch { "HN" => 1.041, "CH" => 1.117, "CN" => 1.329, "CC" => 1.526, _ => bond.Length };
        double strength = kind.Aggregate(Math.Pow(length, -3), (product, element) => product * RatioOf(element));
        return new Dipole(isBond ? kind : $"{kind[0]}…{kind[1]}", coupling.Lower, strength, bond.Normalized());
    }

    /// <summary>Whether its nuclei are at a fixed distance, so that it tells of their direction alone.</summary>
    public static bool CanRestrain(Molecule molecule, Term coupling) =>
        molecule.Surroundings(coupling.Sites[0]).Exists(near => near.Atom == coupling.Sites[1] && near.Bonds < 3);

    /// <summary>
    /// Whether the kinds of bond have been scaled to one strength. They are then more alike in size than as measured.
    /// </summary>
    public static bool SeemScaled(Dipole[] dipoles)
    {
        return Unevenness(_ => 1) < Unevenness(dipole => dipole.Strength);

        double Unevenness(Func<Dipole, double> scaleOf)
        {
            double[] sizes =
            [
                .. from dipole in dipoles
                   group Math.Pow(dipole.Value / scaleOf(dipole), 2) by dipole.Kind into kind
                   from _ in kind
                   select Math.Log(kind.Average() + 1e-30),
            ];
            double mean = sizes.DefaultIfEmpty().Average();
            return sizes.Sum(size => Math.Abs(size - mean));
        }
    }

    /// <summary>The gyromagnetic ratio of the nucleus that is measured, over the proton's.</summary>
    private static double RatioOf(char element) =>
        element switch { 'C' => 0.2515, 'N' => -0.1014, 'P' => 0.4052, 'F' => 0.9413, _ => 1 };
}
