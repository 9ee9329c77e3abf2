using System.Runtime.InteropServices;
using Espalier.Geometry;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// Proposes positions for one vertex. Its K narrowest distances leave two arcs, mirror images of each other, which
/// shrink to points where the distances are exact. With too few distances, random points of a sphere stand in.
/// </summary>
internal sealed class ArcSampler(
    Network network, double resolution, int maxSamples, SeededRandom random, CancellationToken stop)
{
    private const int MaxSpareReferences = 12;

    // The references' own distances are inexact, so it goes by their positions alone.
    private readonly Trilateration trilateration = new(network.Dimension, instance: null, stop);

    private readonly List<Edge> ties = [];
    private readonly List<Edge> spheres = [];
    private readonly List<double> centres = [];
    private readonly List<double> positions = [];
    private int references;
    private int side;
    private bool isOneSided;

    /// <summary>
    /// Further pairs of positions from K distances drawn at random, in case some distances are wrong.
    /// </summary>
    public int Draws { get; init; }

    private int K => network.Dimension;

    /// <summary>Turns to the one moving vertex of a patch.</summary>
    public void Prepare(Patch vertex, bool wantsOneSide)
    {
        (isOneSided, side) = (wantsOneSide, random.Next(2) == 0 ? 1 : -1);
        ties.Clear();
        foreach (Edge edge in vertex.Edges)
        {
            if (double.IsFinite(edge.Upper))
            {
                ties.Add(edge with { U = vertex.Vertices[edge.U] });
            }
        }

        ties.Sort(static (a, b) => Width(a) != Width(b) ? Width(a).CompareTo(Width(b)) : a.U - b.U);

        // Further distances that are as narrow give a choice of well spread references.
        references = Math.Min(K, ties.Count);
        int most = Math.Min(ties.Count, K + MaxSpareReferences);
        while (references < most && Width(ties[references]) <= 1.5 * Width(ties[K - 1]))
        {
            references++;
        }
    }

    /// <summary>The positions, K coordinates each, given the points placed so far. Valid until the next call.</summary>
    public ReadOnlySpan<double> Sample(ReadOnlySpan<double> points, int placed)
    {
        positions.Clear();
        Locate(points);
        if (ties.Count < K || !TrySampleArcs())
        {
            SampleSphere(placed);
        }

        for (int draw = 0; draw < Draws && ties.Count > K; draw++)
        {
            random.Shuffle(CollectionsMarshal.AsSpan(ties));
            Locate(points);
            TryAddPair(0.5, K);
        }

        return CollectionsMarshal.AsSpan(positions);
    }

    private static double Width(in Edge edge) => edge.Upper - edge.Lower;

    private void Locate(ReadOnlySpan<double> points)
    {
        centres.Clear();
        for (int i = 0; i < references; i++)
        {
            centres.AddRange(points.Slice(ties[i].U * network.Stride, K));
        }
    }

    private bool TrySampleArcs()
    {
        int samples = 1;
        if (Width(ties[K - 1]) > 0 && maxSamples > 1 && TryAddPair(0, references) && TryAddPair(1, references))
        {
            ReadOnlySpan<double> ends = CollectionsMarshal.AsSpan(positions);
            double chord = new SpaceK(K).Distance(ends, ends[(ends.Length / 2)..]);
            samples = (int)Math.Clamp(chord / resolution + 1, 1, maxSamples);
        }

        positions.Clear();
        for (int i = 0; i < samples; i++)
        {
            TryAddPair((i + random.NextUniform(0.2, 0.8)) / samples, references);
        }

        return positions.Count > 0;
    }

    /// <summary>
    /// Adds the two points where the first spheres meet, with their radii at a share of their intervals.
    /// </summary>
    private bool TryAddPair(double share, int count)
    {
        spheres.Clear();
        for (int i = 0; i < count; i++)
        {
            double along = i == K - 1 ? share : i < K ? 0.5 + (share - 0.5) * random.NextUniform(-1, 1) : 0.5;
            spheres.Add(new Edge(i, count, ties[i].Lower + along * Width(ties[i])));
        }

        ReadOnlySpan<Edge> radii = CollectionsMarshal.AsSpan(spheres);
        if (!trilateration.TryIntersect(radii, CollectionsMarshal.AsSpan(centres), out double height))
        {
            return false;
        }

        // A point exactly in the hyperplane would feel no pull out of it.
        height = Math.Max(height, resolution / 8) * side;
        trilateration.Lift(height, NextPosition());
        if (!isOneSided)
        {
            trilateration.Lift(-height, NextPosition());
        }

        return true;
    }

    private void SampleSphere(int placed)
    {
        // A vertex that nothing ties starts a separate part, clear of those before it.
        double radius = ties.Count > 0 ? ties[0].Length : 3 * network.Spacing * Math.Pow(placed, 1.0 / K);
        for (int i = ties.Count == 0 || placed < K ? 1 : maxSamples + 1; i > 0; i--)
        {
            Span<double> position = NextPosition();
            foreach (ref double coordinate in position)
            {
                coordinate = random.NextGaussian();
            }

            Vectors.Scale(position, radius / Math.Sqrt(Vectors.Dot(position, position)));
            if (ties.Count > 0)
            {
                Vectors.AddScaled(position, 1, CollectionsMarshal.AsSpan(centres));
            }
        }
    }

    private Span<double> NextPosition()
    {
        CollectionsMarshal.SetCount(positions, positions.Count + K);
        return CollectionsMarshal.AsSpan(positions)[^K..];
    }
}
