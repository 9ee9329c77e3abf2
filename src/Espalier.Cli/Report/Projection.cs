using Espalier.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Espalier.Cli.Report;

/// <summary>
/// Brings points of any dimension into three coordinates, in the same way for each of several embeddings.
/// </summary>
internal static class Projection
{
    /// <summary>
    /// A line is spread out by the order of its vertices, and a plane stays as it is. Anything else is turned onto the
    /// principal axes of <paramref name="first"/>, which shows it broadside and never mirrors it.
    /// </summary>
    public static Func<Embedding, double[]> For(Embedding first)
    {
        if (first.Dimension == 1)
        {
            double[] line = first.Coordinates.ToArray();
            double drop = 0.5 * (line.Max() - line.Min()) / line.Length;
            return x => Map(x, (v, axis) => axis == 0 ? x[v][0] : axis == 1 ? -drop * v : 0);
        }

        if (first.Dimension == 2)
        {
            return x => Map(x, (v, axis) => axis < 2 ? x[v][axis] : 0);
        }

        double[][] axes = PrincipalAxes(first);
        return x => Map(x, (v, axis) => Vectors.Dot(axes[axis], x[v]));
    }

    private static double[] Map(Embedding x, Func<int, int, double> coordinate) =>
        [.. Enumerable.Range(0, 3 * x.VertexCount).Select(i => coordinate(i / 3, i % 3))];

    private static double[][] PrincipalAxes(Embedding x)
    {
        var points = new DenseMatrix(x.Dimension, x.VertexCount, x.Coordinates.ToArray());
        Vector<double> centre = points.RowSums() / x.VertexCount;
        Matrix<double> centred = points.MapIndexed((axis, _, value) => value - centre[axis], Zeros.Include);
        Matrix<double> axes = centred.TransposeAndMultiply(centred).Svd().U;
        return [axes.Column(0).ToArray(), axes.Column(1).ToArray(), (axes.Determinant() * axes.Column(2)).ToArray()];
    }
}
