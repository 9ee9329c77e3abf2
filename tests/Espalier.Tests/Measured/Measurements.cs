using Espalier.Numerics;

namespace Espalier.Tests.Measured;

/// <summary>Inexact instances made from known coordinates, and checks that use nothing of the product's.</summary>
internal static class Measurements
{
    public static Embedding Box(int count, int dimension, SeededRandom random) =>
        new(dimension, [.. Enumerable.Range(0, count * dimension).Select(_ => 10 * random.NextDouble())]);

    public static Instance Map(this Instance exact, Func<Edge, Edge> change, double rounding = 0) =>
        new(exact.Dimension, exact.VertexCount, exact.Edges.ToArray().Select(change), rounding: rounding);

    /// <summary>A chain whose distances below a cutoff are known.</summary>
    public static Instance Contacts(Embedding truth, double cutoff) =>
        Planted.Dmdgp(truth, Planted.Within(truth, cutoff));

    /// <summary>
    /// All but the distances to the K − 1 vertices before become intervals that hold the truth somewhere.
    /// </summary>
    public static Instance Widened(this Instance exact, double width, SeededRandom random) => exact.Map(edge =>
    {
        double lower = edge.Lower - width * random.NextDouble();
        return edge.V - edge.U < exact.Dimension
            ? edge
            : edge with { Lower = Math.Max(lower, 0), Upper = lower + width };
    });

    public static Instance Rounded(this Instance exact, int decimals) =>
        exact.Map(edge => new Edge(edge.U, edge.V, Math.Round(edge.Lower, decimals)), Math.Pow(10, -decimals));

    public static Anchor[] Anchors(Embedding truth, int count) =>
        [.. Enumerable.Range(0, count).Select(v => new Anchor(v, truth[v].ToArray()))];

    public static double MaxViolation(Instance instance, Embedding x) => instance.Edges.ToArray()
        .Max(edge => Math.Max(edge.Lower - x.Distance(edge.U, edge.V), x.Distance(edge.U, edge.V) - edge.Upper));

    /// <summary>The RMS distance between corresponding points, as they lie.</summary>
    public static double Displacement(Embedding a, Embedding b) =>
        Math.Sqrt(
            a.Coordinates.ToArray().Zip(b.Coordinates.ToArray(), (p, q) => (p - q) * (p - q)).Sum() / a.VertexCount);

    /// <summary>Four columns, with ids from 1.</summary>
    public static string ToBounds(this Instance instance) =>
        string.Concat(
            instance.Edges.ToArray().Select(edge => $"{edge.U + 1} {edge.V + 1} {edge.Lower:R} {edge.Upper:R}\n"));
}
