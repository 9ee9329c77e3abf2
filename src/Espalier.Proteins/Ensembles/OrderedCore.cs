using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Proteins.Ensembles;

/// <summary>
/// The residues on which the models agree. The largest piece that keeps its shape is found from distances alone, since
/// a superposition on all residues is led astray by long loose tails. The models are superposed on that piece, and then
/// on whichever residues spread by no more than 1.5 Å.
/// </summary>
internal sealed class OrderedCore
{
    private const double MaxSpread = 1.5;
    private const int FewestToFit = 3, MaxCentres = 100, MaxRounds = 10;

    /// <summary>In ångströms: the standard deviation of a distance within a piece that keeps its shape.</summary>
    private const double MaxDeviation = 1;

    private readonly Vector3D[][] traces;

    /// <param name="traces">Each model's CA atoms, with NaN for those that are missing.</param>
    public OrderedCore(Vector3D[][] traces)
    {
        this.traces = traces;
        int[] common =
            [.. Enumerable.Range(0, traces[0].Length).Where(i => traces.All(t => ModelAtoms.IsPresent(t[i])))];
        int[] core = LargestPiece(common);
        Fit(core);
        for (int round = 0; round < MaxRounds; round++)
        {
            int[] tight = Array.FindAll(common, i => Spreads[i] <= MaxSpread);
            if (tight.SequenceEqual(core))
            {
                break;
            }

            // A piece may be two that turn against each other, with a hinge between them. Its better half goes on.
            core = 2 * tight.Length >= core.Length
                ? tight
                : [.. core.OrderBy(i => Spreads[i]).Take(Math.Max(FewestToFit, core.Length / 2)).Order()];
            Fit(core);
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

    /// <summary>The residues at a steady distance from one, for the one that has most.</summary>
    private int[] LargestPiece(int[] common) => common
        .Where((_, place) => place % (common.Length / MaxCentres + 1) == 0)
        .Select(centre => Array.FindAll(common, other => DeviationOf(centre, other) <= MaxDeviation))
        .Where(piece => piece.Length >= FewestToFit)
        .MaxBy(piece => piece.Length) ?? common;

    private double DeviationOf(int first, int second)
    {
        double sum = 0, squares = 0;
        foreach (Vector3D[] trace in traces)
        {
            double distance = (trace[first] - trace[second]).Length;
            (sum, squares) = (sum + distance, squares + distance * distance);
        }

        return Math.Sqrt(Math.Max(squares / traces.Length - Math.Pow(sum / traces.Length, 2), 0));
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
