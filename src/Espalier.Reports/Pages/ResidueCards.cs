using Espalier.Proteins;
using OxyPlot;

namespace Espalier.Reports.Pages;

/// <summary>What an ensemble shows of each residue: its spread, its violations, and its backbone torsions.</summary>
internal sealed class ResidueCards(Ensemble ensemble)
{
    private const int MaxTorsions = 4000;

    private readonly IReadOnlyList<ResidueFindings> residues = ensemble.Residues;

    /// <summary>The user's own numbers where they count up by one, and otherwise the places in the sequence.</summary>
    public Scale Sequence => IsNumberedInOrder
        ? new Scale("residue number", residues[0].Id.Number - 0.5, residues[^1].Id.Number + 0.5) { FinestStep = 1 }
        : new Scale("residue (place in the sequence)", 0.5, residues.Count + 0.5) { FinestStep = 1 };

    private bool IsNumberedInOrder =>
        residues.Index().All(residue => residue.Item.Id.Number == residues[0].Id.Number + residue.Index);

    private static Html[] OrderKeys => [Card.Key(Ink.Main, "ordered"), Card.Key(Ink.Contrast, "not ordered")];

    public Html Spread()
    {
        if (ensemble.Models.Count == 1)
        {
            return Html.Empty;
        }

        double max = Math.Max(residues.Max(residue => residue.Spread) ?? 0, 0.1);
        var plot = new Plot(Sequence, new Scale("spread of CA (Å)", 0, 1.08 * max));
        plot.AddBars(Bars(residue => residue.IsOrdered ? residue.Spread : null), Ink.Main);
        plot.AddBars(Bars(residue => residue.IsOrdered ? null : residue.Spread), Ink.Contrast);
        return Card.Figure("spread", "Spread by residue", plot, "RMS distance from the mean of the models.", OrderKeys);
    }

    public Html Violations()
    {
        double max = Math.Max(residues.Max(residue => residue.Violations), 1);
        var plot = new Plot(Sequence, new Scale("violations in a model", 0, 1.08 * max));
        plot.AddBars(Bars(residue => residue.Violations), Ink.Bad);
        string limits = $"over {ensemble.DistanceThreshold:0.###} Å or {Ensemble.DihedralThreshold}°";
        string caption = ensemble.Violations.Count == 0
            ? $"No model violates any restraint by {limits}."
            : $"Restraints on the residue that are violated by {limits}, as a mean over the models.";
        return Card.Figure("residues", "Violations by residue", plot, caption);
    }

    public Html Ramachandran()
    {
        int stride = (residues.Count * ensemble.Models.Count + MaxTorsions - 1) / MaxTorsions;
        var angle = new Scale("φ (degrees)", -180, 180) { Step = 90 };
        var plot = new Plot(angle, angle with { Title = "ψ (degrees)" }) { IsSquare = true };
        plot.AddDots(Torsions(residue => residue.Name != "GLY" && !residue.IsOrdered), Ink.Contrast, 2);
        plot.AddDots(Torsions(residue => residue.Name == "GLY"), Ink.Accent, 2);
        plot.AddDots(Torsions(residue => residue.Name != "GLY" && residue.IsOrdered), Ink.Main, 2);
        string caption = $"Each residue in {(stride > 1 ? $"one model of every {stride}" : "each model")}.";
        Html glycine = Card.Key(Ink.Accent, "glycine");
        return Card.Figure("ramachandran", "Ramachandran plot", plot, caption, [.. OrderKeys, glycine]);

        IEnumerable<DataPoint> Torsions(Func<ResidueFindings, bool> takes) =>
            from residue in residues.Where(takes)
            from pair in residue.Phi.Zip(residue.Psi).Where((_, model) => model % stride == 0)
            where pair is (not null, not null)
            select new DataPoint(pair.First!.Value, pair.Second!.Value);
    }

    private IEnumerable<(double, double, double)> Bars(Func<ResidueFindings, double?> height)
    {
        double start = Sequence.Min;
        return residues.Select((residue, i) => (start + i, start + i + 1, height(residue) ?? 0));
    }
}
