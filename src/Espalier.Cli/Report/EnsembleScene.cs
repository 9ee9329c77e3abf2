using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Ensembles;

namespace Espalier.Cli.Report;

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
            where models.All(model => ModelAtoms.IsPresent(model[atom]))
            select atom,
        ];
        if (atoms.Length == 0)
        {
            return null;
        }

        Dictionary<int, int> points = atoms.Index().ToDictionary(point => point.Item, point => point.Index);
        (int, int)[] marked = [.. Drawable(violated.Select(pair => (AlphaOf(pair.U), AlphaOf(pair.V))))];
        Func<Embedding, double[]> project = Projection.For(BackboneOf(models[0]));
        return new Scene(
            [.. models.Select((model, i) => new Pose($"Model {i + 1}", project(BackboneOf(model)), marked))],
            [.. Drawable(atoms.SelectMany(a => molecule.NeighboursOf(a).Where(b => b < a).Select(b => (b, a))))],
            point => molecule.Describe(atoms[point]))
        {
            IsChain = true,
            StartsOverlaid = models.Length > 1,
            Unit = "Å",
            Caption = "The backbone, superposed on the ordered residues."
                + (marked.Length > 0 ? " A distance that most models violate joins the CA atoms of its residues." : ""),
        };

        int AlphaOf(int residue) => molecule.Find(residue, "CA");

        Embedding BackboneOf(Vector3D[] x) => new(3, [.. atoms.SelectMany<int, double>(a => [x[a].X, x[a].Y, x[a].Z])]);

        IEnumerable<(int, int)> Drawable(IEnumerable<(int A, int B)> pairs) =>
            from pair in pairs
            where points.ContainsKey(pair.A) && points.ContainsKey(pair.B)
            select (points[pair.A], points[pair.B]);
    }
}
