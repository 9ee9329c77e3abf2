using Espalier.Numerics;

namespace Espalier.Proteins.Chemistry;

/// <summary>An α-amino acid between two peptide bonds, in one conformation.</summary>
/// <param name="Before">The carbonyl carbon of the residue before it.</param>
/// <param name="N">Its nitrogen.</param>
/// <param name="Alpha">Its CA.</param>
/// <param name="C">Its carbonyl carbon.</param>
/// <param name="After">The nitrogen of the next.</param>
internal sealed record Backbone(int Before, int N, int Alpha, int C, int After)
{
    /// <summary>In ångströms. Across a longer gap, a model's chain is broken.</summary>
    private const double MaxPeptideBond = 2;

    public required RamachandranMap Map { get; init; }

    /// <summary>1, or −1 for a D-amino acid, whose map is the mirror image.</summary>
    public float Hand { get; init; }

    /// <summary>In radians, times the hand.</summary>
    public double Phi { get; init; }

    /// <summary>In radians, times the hand.</summary>
    public double Psi { get; init; }

    /// <summary>Those that have a map. An N-methyl group or a second side chain would need maps of their own.</summary>
    public static IEnumerable<Backbone> AllOf(Molecule molecule, Vector3D[] positions) =>
        Enumerable.Range(0, molecule.Residues.Count).Select(i => Of(molecule, i, positions)).OfType<Backbone>();

    private static Backbone? Of(Molecule molecule, int residue, Vector3D[] x)
    {
        int n = molecule.Find(residue, "N"), alpha = molecule.Find(residue, "CA"), c = molecule.Find(residue, "C");
        if (n < 0 || alpha < 0 || c < 0 || !Heavy(alpha).Contains(n) || !Heavy(alpha).Contains(c))
        {
            return null;
        }

        int[] sides = [.. Heavy(alpha).Except([n, c])];
        int before = Joined(n, 'C'), after = Joined(c, 'N');
        if (before < 0 || after < 0 || sides.Length > 1 || (Heavy(n).Count() > 2 && !IsInRing(n)))
        {
            return null;
        }

        // A side chain that the model lacks counts as L.
        int hand = sides is [int beta] && Vector3D.Torsion(x[n], x[c], x[alpha], x[beta]) < 0 ? -1 : 1;
        int oxygen = Heavy(before).FirstOrDefault(atom => molecule.Atoms[atom].Element == 'O', n);
        bool isCis = Math.Abs(Vector3D.Torsion(x[oxygen], x[before], x[n], x[alpha])) > Math.PI / 2;
        string name = CommonResidues.NaturalOf(molecule.Residues[residue].Name) ?? molecule.Residues[residue].Name;
        ResidueClass kind = sides.Length == 0 ? ResidueClass.Glycine
            : IsInRing(n) ? (isCis ? ResidueClass.CisProline : ResidueClass.TransProline)
            : IsInRing(after) ? ResidueClass.BeforeProline
            : name is "ILE" or "VAL" ? ResidueClass.IsoleucineOrValine
            : ResidueClass.General;
        double phi = hand * Vector3D.Torsion(x[before], x[n], x[alpha], x[c]);
        double psi = hand * Vector3D.Torsion(x[n], x[alpha], x[c], x[after]);
        return double.IsNaN(phi + psi)
            ? null
            : new(before, n, alpha, c, after) { Map = RamachandranMap.Of(kind), Hand = hand, Phi = phi, Psi = psi };

        IEnumerable<int> Heavy(int atom) => molecule.NeighboursOf(atom).Where(n => !molecule.Atoms[n].IsHydrogen);

        int Joined(int atom, char element) => Heavy(atom).FirstOrDefault(
            other => molecule.Atoms[other].Residue != residue && molecule.Atoms[other].Element == element
                && (x[other] - x[atom]).Length < MaxPeptideBond,
            -1);

        bool IsInRing(int nitrogen) =>
            Heavy(nitrogen).Contains(molecule.Find(molecule.Atoms[nitrogen].Residue, "CD"));
    }
}
