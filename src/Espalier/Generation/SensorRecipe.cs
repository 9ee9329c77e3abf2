using System.Runtime.InteropServices;
using Espalier.Numerics;
using MathNet.Numerics;

namespace Espalier.Generation;

/// <summary>Points drawn uniformly from the unit cube, each with its distances to those within a radius.</summary>
/// <param name="PointCount">The number of points. One that has no other within the radius is left out.</param>
public sealed record SensorRecipe(int PointCount)
{
    /// <summary>K. The default is 3.</summary>
    public int Dimension { get; init; } = 3;

    /// <summary>How far a sensor measures. The default gives an inner point about 8(K + 1) neighbours.</summary>
    public double? Radius { get; init; }

    /// <summary>How many of the points, the first ones, are anchors.</summary>
    public int AnchorCount { get; init; }

    /// <summary>
    /// The largest relative error of a measurement, from 0 to below 1. Each distance is measured with a uniform
    /// error, and becomes the interval of lengths that could have given that measurement.
    /// </summary>
    public double Noise { get; init; }

    /// <summary>The same seed gives the same points, whatever the noise.</summary>
    public long Seed { get; init; } = 1;

    private double DefaultRadius
    {
        get
        {
            double logOfUnitBall = Dimension / 2.0 * Math.Log(Math.PI) - SpecialFunctions.GammaLn(Dimension / 2.0 + 1);
            return Math.Exp((Math.Log(8.0 * (Dimension + 1) / PointCount) - logOfUnitBall) / Dimension);
        }
    }

    /// <summary>Makes the instance.</summary>
    /// <exception cref="ArgumentException">A value is out of range, or no two points are within the radius.</exception>
    public GeneratedInstance Generate()
    {
        Validate();
        var random = new SeededRandom(Seed);
        var coordinates = new double[PointCount * Dimension];
        foreach (ref double coordinate in coordinates.AsSpan())
        {
            coordinate = random.NextDouble();
        }

        var points = Embedding.Adopt(Dimension, coordinates);
        List<Edge> edges = ClosePairs.Within(points, Radius ?? DefaultRadius);
        Embedding truth = DropLonePoints(points, CollectionsMarshal.AsSpan(edges));
        foreach (ref Edge edge in CollectionsMarshal.AsSpan(edges))
        {
            double measured = edge.Lower * (1 + random.NextUniform(-Noise, Noise));
            edge = edge with { Lower = measured / (1 + Noise), Upper = measured / (1 - Noise) };
        }

        int lone = PointCount - truth.VertexCount, anchors = Math.Min(AnchorCount, truth.VertexCount);
        return new GeneratedInstance(new Instance(Dimension, truth.VertexCount, edges), truth)
        {
            Anchors = [.. Enumerable.Range(0, anchors).Select(v => new Anchor(v, truth[v].ToArray()))],
            Warnings = lone == 0 ? [] : [$"left out {lone:N0} of the points, with no other within the radius"],
        };
    }

    /// <summary>A list of distances cannot name a vertex that has none, so the others close ranks.</summary>
    private static Embedding DropLonePoints(Embedding points, Span<Edge> edges)
    {
        var isLinked = new bool[points.VertexCount];
        foreach (Edge edge in edges)
        {
            isLinked[edge.U] = isLinked[edge.V] = true;
        }

        var kept = new List<double>(points.Coordinates.Length);
        var positions = new int[points.VertexCount];
        for (int v = 0; v < positions.Length; v++)
        {
            positions[v] = kept.Count / points.Dimension;
            if (isLinked[v])
            {
                kept.AddRange(points[v]);
            }
        }

        foreach (ref Edge edge in edges)
        {
            edge = edge with { U = positions[edge.U], V = positions[edge.V] };
        }

        return kept.Count > 0
            ? Embedding.Adopt(points.Dimension, [.. kept])
            : throw new ArgumentException("No two points are within the radius.");
    }

    private void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Dimension, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Dimension, Limits.MaxDimension);
        string? flaw = PointCount < 2 ? "A network needs two points or more."
            : (long)PointCount * Dimension > Limits.MaxEdges ? $"The limit is {Limits.MaxEdges:N0} coordinates."
            : AnchorCount < 0 || AnchorCount > PointCount ? $"There can be from 0 to {PointCount:N0} anchors."
            : Radius is not (null or > 0) ? "The radius must be positive."
            : Noise is not (>= 0 and < 1) ? "The noise must be from 0 to below 1."
            : null;
        if (flaw is not null)
        {
            throw new ArgumentException(flaw);
        }
    }
}
