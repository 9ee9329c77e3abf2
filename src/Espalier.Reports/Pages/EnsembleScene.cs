using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Ensembles;

namespace Espalier.Reports.Pages;

/// <summary>
/// The backbones of an ensemble, superposed. Side chains would hide what the overlay is there to show.
/// </summary>
internal static class EnsembleScene
{
    /// <summary>The scene, or null if the models have no backbone atom in common.</summary>
    /// <param name="molecule">The protein.</param>
    /// <param name="ensemble">Its models.</param>
    /// <param name="violated">Pairs of residues, by their places in the sequence.</param>
    public static Scene? Of(Molecule molecule, Ensemble ensemble, IEnumerable<(int U, int V)> violated)
    {
        Vector3D[][] models = [.. ensemble.Superposed.Models.Select(model => ModelAtoms.ToPositions(molecule, model))];
        int[] atoms =
        [
            .. from residue in Enumerable.Range(0, molecule.Residues.Count)
            from name in BackboneChain.AtomNames
            let atom = molecule.Find(residue, name)
            where !molecule.Residues[residue].IsLigand
            where models.All(model => ModelAtoms.IsPresent(ModelAtoms.At(model, atom)))
            select atom,
        ];
        if (atoms.Length == 0)
        {
            return null;
        }

        Dictionary<int, int> points = atoms.Index().ToDictionary(point => point.Item, point => point.Index);
        (int, int)[] marked = [.. Drawable(violated.Select(pair => (AlphaOf(pair.U), AlphaOf(pair.V))))];
        var projection = Projection.OntoPrincipalAxes(BackboneOf(models[0]));
        Pose[] poses = [.. models.Select((x, i) => new Pose($"Model {i + 1}", projection.Of(BackboneOf(x)), marked))];
        (int, bool)[] alphas =
        [
            .. from residue in Enumerable.Range(0, molecule.Residues.Count)
            where points.ContainsKey(AlphaOf(residue))
            select (points[AlphaOf(residue)], StartsRun(residue)),
        ];
        return new Scene(
            poses,
            [.. Drawable(atoms.SelectMany(a => molecule.NeighboursOf(a).Where(b => b < a).Select(b => (b, a))))],
            point => molecule.Describe(atoms[point]))
        {
            IsChain = true,
            AlphaTrace = AlphaTrace.Of(alphas, poses[0]),
            StartsOverlaid = models.Length > 1,
            Unit = "Å",
            Caption = "The backbone, superposed on the ordered residues. " + ChainColours.Meaning
                + (marked.Length > 0 ? " A distance that most models violate joins the CA atoms of its residues." : ""),
        };

        int AlphaOf(int residue) => molecule.Find(residue, "CA");

        bool StartsRun(int residue) =>
            residue == 0 || molecule.Residues[residue].StartsChain || !points.ContainsKey(AlphaOf(residue - 1));

        Embedding BackboneOf(Vector3D[] x) => new(3, [.. atoms.SelectMany<int, double>(a => [x[a].X, x[a].Y, x[a].Z])]);

        IEnumerable<(int, int)> Drawable(IEnumerable<(int A, int B)> pairs) =>
            from pair in pairs
            where points.ContainsKey(pair.A) && points.ContainsKey(pair.B)
            select (points[pair.A], points[pair.B]);
    }
}
