namespace Espalier.Reports.Summaries;

/// <summary>The covariances of a best fit, as standard deviations in the unit of the input.</summary>
internal sealed class Uncertainty
{
    private readonly double[] covariances;
    private readonly int dimension;

    private Uncertainty(double[] covariances, Instance instance)
    {
        this.covariances = covariances;
        dimension = instance.Dimension;
        Ranked = [.. Enumerable.Range(0, instance.VertexCount).Where(v => OfPoint(v) > 0).OrderByDescending(OfPoint)];
    }

    /// <summary>The points that have any uncertainty, which anchors have not, with the least certain first.</summary>
    public IReadOnlyList<int> Ranked { get; }

    public double Largest => Ranked.Count > 0 ? OfPoint(Ranked[0]) : 0;

    public double Median => Ranked.Count > 0 ? OfPoint(Ranked[Ranked.Count / 2]) : 0;

    /// <summary>Null if the fit has no covariances.</summary>
    public static Uncertainty? Of(FitReport? fit, Instance instance) =>
        fit?.Covariances is double[] covariances ? new Uncertainty(covariances, instance) : null;

    public static string Describe(double deviation) =>
        double.IsFinite(deviation) ? InstanceWording.Error(deviation) : "unbounded";

    /// <summary>The K × K covariance of a point.</summary>
    public ReadOnlySpan<double> CovarianceOf(int vertex) =>
        covariances.AsSpan(vertex * dimension * dimension, dimension * dimension);

    public double OfCoordinate(int vertex, int axis) => Math.Sqrt(VarianceOf(vertex, axis));

    /// <summary>The RMS distance of a point from its true place, which does not depend on the axes.</summary>
    public double OfPoint(int vertex) =>
        Math.Sqrt(Enumerable.Range(0, dimension).Sum(axis => VarianceOf(vertex, axis)));

    /// <summary>Rounding can leave the variance of a coordinate that the frame fixes just below zero.</summary>
    private double VarianceOf(int vertex, int axis) => Math.Max(CovarianceOf(vertex)[axis * (dimension + 1)], 0);
}
