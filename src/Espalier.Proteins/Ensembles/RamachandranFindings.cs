using Espalier.Numerics;
using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins.Ensembles;

/// <summary>The percentages of all models' residues, ordered or not, that are favoured, and outliers.</summary>
internal sealed record RamachandranFindings(double Favoured, double Outliers)
{
    public static RamachandranFindings? Of(Molecule molecule, Vector3D[][] models)
    {
        Backbone[] all = [.. models.SelectMany(model => Backbone.AllOf(molecule, model))];
        return all.Length == 0
            ? null
            : new RamachandranFindings(
                100.0 * all.Count(one => one.Map.IsFavoured(one.Phi, one.Psi)) / all.Length,
                100.0 * all.Count(one => one.Map.IsOutlier(one.Phi, one.Psi)) / all.Length);
    }
}
