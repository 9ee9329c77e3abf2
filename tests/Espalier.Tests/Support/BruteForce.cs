using MathNet.Numerics.LinearAlgebra;

namespace Espalier.Tests.Support;

/// <summary>
/// Tries every choice of sides, intersecting spheres by a general SVD. It shares no code with the solver.
/// </summary>
internal static class BruteForce
{
    /// <summary>
    /// All embeddings that extend the first K vertices of <paramref name="start"/>, in any DDGP order.
    /// </summary>
    public static List<Embedding> Solve(Instance instance, Embedding start)
    {
        int k = instance.Dimension;
        List<Vector<double>[]> partial =
        [
            [.. Enumerable.Range(0, k).Select(v => Vector<double>.Build.Dense(start[v].ToArray()))],
        ];
        for (int v = k; v < instance.VertexCount; v++)
        {
            Edge[] references = [.. instance.Edges.ToArray().Where(edge => edge.V == v).TakeLast(k)];
            partial =
            [
                .. partial.SelectMany(placed =>
                    Intersect(placed, references).Select(point => (Vector<double>[])[.. placed, point])),
            ];
        }

        return
        [
            .. partial
                .Where(x =>
                    instance
                        .Edges.ToArray()
                        .All(edge => Math.Abs((x[edge.U] - x[edge.V]).L2Norm() - edge.Lower) < 1e-7))
                .Select(x => new Embedding(k, [.. x.SelectMany(point => point)])),
        ];
    }

    private static Vector<double>[] Intersect(Vector<double>[] placed, Edge[] references)
    {
        // The last row repeats the origin, and stays zero, so that the matrix is square.
        Edge last = references[^1];
        Vector<double> origin = placed[last.U];
        Matrix<double> rows = Matrix<double>.Build.DenseOfRowVectors(
            references.Select(edge => placed[edge.U] - origin));
        var right = Vector<double>.Build.Dense(references.Length, i =>
            (rows.Row(i) * rows.Row(i) + last.Lower * last.Lower - references[i].Lower * references[i].Lower) / 2);
        Vector<double> normal = rows.Svd().VT.Row(references.Length - 1);
        rows.SetRow(references.Length - 1, normal);
        Vector<double> foot = rows.Solve(right);
        double squaredHeight = last.Lower * last.Lower - foot * foot;
        return squaredHeight < 1e-12
            ? [origin + foot]
            : [origin + foot + Math.Sqrt(squaredHeight) * normal, origin + foot - Math.Sqrt(squaredHeight) * normal];
    }
}
