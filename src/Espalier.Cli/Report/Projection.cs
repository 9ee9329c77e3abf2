using Espalier.Numerics;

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

        double[] axes = PrincipalAxes(first);
        return x => Map(x, (v, axis) => Vectors.Dot(x[v], axes.AsSpan(axis * x.Dimension)));
    }

    private static double[] Map(Embedding x, Func<int, int, double> coordinate) =>
        [.. Enumerable.Range(0, 3 * x.VertexCount).Select(i => coordinate(i / 3, i % 3))];

    private static double[] PrincipalAxes(Embedding x)
    {
        double[][] rows = [.. Enumerable.Range(0, x.Dimension).Select(axis => Centred(x, axis))];
        double[] axes = PowerIteration.PrincipalAxes(rows, count: 3, new SeededRandom(0), CancellationToken.None);
        if (x.Dimension == 3 && Vectors.Determinant([.. axes], 3) < 0)
        {
            Vectors.Scale(axes.AsSpan(^3), -1);
        }

        return axes;
    }

    private static double[] Centred(Embedding x, int axis)
    {
        double[] values = [.. Enumerable.Range(0, x.VertexCount).Select(v => x[v][axis])];
        double mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }
}
