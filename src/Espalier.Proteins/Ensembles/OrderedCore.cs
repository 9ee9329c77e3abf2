using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Proteins.Ensembles;

/// <summary>
/// The residues on which the models agree. The models are superposed on all CA atoms; those that spread most are left
/// out, a few at a time, until the rest spread by no more than 1.5 Å.
/// </summary>
internal sealed class OrderedCore
{
    private const double MaxSpread = 1.5;
    private const int FewestToFit = 3;

    private readonly Vector3D[][] traces;

    /// <param name="traces">Each model's CA atoms, with NaN for those that are missing.</param>
    public OrderedCore(Vector3D[][] traces)
    {
        this.traces = traces;
        int[] common =
            [.. Enumerable.Range(0, traces[0].Length).Where(i => traces.All(t => ModelAtoms.IsPresent(t[i])))];
        int[] core = common;
        for (Fit(core); core.Length > FewestToFit && core.Max(i => Spreads[i]) > MaxSpread; Fit(core))
        {
            core = [.. core.OrderBy(i => Spreads[i]).Take(Math.Max(FewestToFit, core.Length * 19 / 20)).Order()];
        }

        // A residue or two in the midst of a loose stretch agree by chance.
        bool[] isTight = Array.ConvertAll(Spreads, spread => spread <= MaxSpread);
        int run = Math.Min(FewestToFit, isTight.Length);
        Residues = [.. Enumerable.Range(0, isTight.Length - run + 1)
            .Where(start => !isTight.AsSpan(start, run).Contains(false))
            .SelectMany(start => Enumerable.Range(start, run))
            .Distinct()];
        Fit(Residues.Length > 0 ? Residues : common);
    }

    /// <summary>The ordered residues, ascending.</summary>
    public int[] Residues { get; }

    /// <summary>
    /// For each residue, the root-mean-square distance of its CA from the mean; NaN if a model lacks it.
    /// </summary>
    public double[] Spreads { get; private set; } = [];

    /// <summary>The motion that takes each model onto the first; null where there is nothing to fit.</summary>
    public Superposition?[] Motions { get; private set; } = [];

    public static Vector3D Move(Superposition? motion, Vector3D point)
    {
        Span<double> moved = [point.X, point.Y, point.Z];
        motion?.Apply(moved);
        return new Vector3D(moved[0], moved[1], moved[2]);
    }

    private void Fit(int[] core)
    {
        double[][] cores = Array.ConvertAll(
            traces, trace => core.SelectMany(i => (double[])[trace[i].X, trace[i].Y, trace[i].Z]).ToArray());
        Motions =
            [null, .. cores[1..].Select(moving => core.Length == 0 ? null : new Superposition(3, moving, cores[0]))];
        Spreads = [.. Enumerable.Range(0, traces[0].Length).Select(SpreadOf)];
    }

    private double SpreadOf(int residue)
    {
        Vector3D[] points = [.. traces.Zip(Motions, (trace, motion) => Move(motion, trace[residue]))];
        Vector3D mean = 1.0 / points.Length * points.Aggregate((a, b) => a + b);
        return Math.Sqrt(points.Average(point => (point - mean).LengthSquared));
    }
}
