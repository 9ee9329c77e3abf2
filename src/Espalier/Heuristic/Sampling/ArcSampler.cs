using System.Runtime.InteropServices;
using Espalier.Geometry;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// Proposes positions for one vertex. Its K narrowest distances leave two arcs, mirror images of each other, which
/// shrink to points where the distances are exact. Too few distances leave a sphere, which is sampled at random.
/// </summary>
internal sealed class ArcSampler(
    Network network, double resolution, int maxSamples, SeededRandom random, CancellationToken stop)
{
    private const int MaxSpareReferences = 12;

    // The references' own distances are inexact, so it goes by their positions alone.
    private readonly Trilateration trilateration = new(network.Dimension, instance: null, stop);

    /// <summary>The distances to placed vertices that have an upper bound.</summary>
    private readonly List<Edge> bounded = [];
    private readonly List<Edge> spheres = [];
    private readonly List<double> centres = [];
    private readonly List<double> positions = [];
    private int references;
    private int side;
    private bool isOneSided;

    /// <summary>Whether the spheres are all that restrains the vertex, so that any common point will do.</summary>
    private bool hasOnlySpheres;

    /// <summary>
    /// Further pairs of positions from K distances drawn at random, in case some distances are wrong.
    /// </summary>
    public int Draws { get; init; }

    /// <summary>Whether only one position will be kept, so that equally good ones are of no use.</summary>
    public bool IsGreedy { get; init; }

    private int K => network.Dimension;

    /// <summary>Turns to the one moving vertex of a patch.</summary>
    public void Prepare(Patch vertex, bool wantsOneSide)
    {
        isOneSided = wantsOneSide;
        side = random.Next(2) == 0 ? 1 : -1;
        bounded.Clear();
        foreach (Edge edge in vertex.Edges)
        {
            if (double.IsFinite(edge.Upper))
            {
                bounded.Add(edge with { U = vertex.Vertices[edge.U] });
            }
        }

        bounded.Sort(static (a, b) => Width(a) != Width(b) ? Width(a).CompareTo(Width(b)) : a.U - b.U);

        // Further distances that are as narrow give a choice of well spread references.
        references = Math.Min(K, bounded.Count);
        int maxReferences = Math.Min(bounded.Count, K + MaxSpareReferences);
        while (references < maxReferences && Width(bounded[references]) <= 1.5 * Width(bounded[K - 1]))
        {
            references++;
        }

        hasOnlySpheres = references == vertex.Edges.Count && vertex.Torsions.Count == 0;
    }

    /// <summary>The positions, K coordinates each, given the points placed so far. Valid until the next call.</summary>
    public ReadOnlySpan<double> Sample(ReadOnlySpan<double> points, int placed)
    {
        positions.Clear();
        Locate(points);
        if (bounded.Count == 0)
        {
            StartPart(placed);
        }
        else if (bounded.Count < K || !TrySampleArcs())
        {
            SampleSphere(placed);
        }

        for (int draw = 0; draw < Draws && bounded.Count > K; draw++)
        {
            random.Shuffle(CollectionsMarshal.AsSpan(bounded));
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
            centres.AddRange(points.Slice(bounded[i].U * network.Stride, K));
        }
    }

    private bool TrySampleArcs()
    {
        int samples = 1;
        if (Width(bounded[K - 1]) > 0 && maxSamples > 1 && TryAddPair(0, references) && TryAddPair(1, references))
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
        if (!TryIntersect(share, count, out double height))
        {
            return false;
        }

        height = ClearOfFlat(height) * side;
        trilateration.Lift(height, NextPosition());
        if (!isOneSided)
        {
            trilateration.Lift(-height, NextPosition());
        }

        return true;
    }

    private bool TryIntersect(double share, int count, out double height)
    {
        spheres.Clear();
        for (int i = 0; i < count; i++)
        {
            spheres.Add(new Edge(i, count, bounded[i].Lower + ShareOf(i, share) * Width(bounded[i])));
        }

        return trilateration.TryIntersect(
            CollectionsMarshal.AsSpan(spheres), CollectionsMarshal.AsSpan(centres), out height);
    }

    /// <summary>A point exactly in the flat of its references would feel no pull out of it.</summary>
    private double ClearOfFlat(double height) => Math.Max(height, resolution / 8);

    /// <summary>The widest of the K sweeps the arc, the others vary at random, and spares keep their middle.</summary>
    private double ShareOf(int reference, double share) =>
        reference == K - 1 ? share
        : reference < K ? 0.5 + (share - 0.5) * random.NextUniform(-1, 1)
        : 0.5;

    /// <summary>A vertex that nothing holds starts a separate part, clear of those before it.</summary>
    private void StartPart(int placed)
    {
        Span<double> position = NextDirection();
        double radius = 3 * network.Spacing * Math.Pow(placed, 1.0 / K);
        Vectors.Scale(position, radius / Math.Sqrt(Vectors.Dot(position, position)));
    }

    private void SampleSphere(int placed)
    {
        TryIntersect(0.5, references, out double height);
        int samples = placed < K || (IsGreedy && hasOnlySpheres) ? 1 : maxSamples + 1;
        for (int i = 0; i < samples; i++)
        {
            trilateration.LiftAlong(ClearOfFlat(height), NextDirection());
        }
    }

    private Span<double> NextDirection()
    {
        Span<double> direction = NextPosition();
        foreach (ref double coordinate in direction)
        {
            coordinate = random.NextGaussian();
        }

        return direction;
    }

    private Span<double> NextPosition()
    {
        CollectionsMarshal.SetCount(positions, positions.Count + K);
        return CollectionsMarshal.AsSpan(positions)[^K..];
    }
}
