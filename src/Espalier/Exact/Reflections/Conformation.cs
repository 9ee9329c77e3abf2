using System.Runtime.CompilerServices;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>
/// An embedding of the simplices, given by the partial reflections that are applied. Coordinates are
/// placed anew from the first change, and only as far as they are needed, so a reflection costs no more than the
/// stretch in use and leaves no rounding error behind.
/// </summary>
internal sealed class Conformation<TGeometry>
    where TGeometry : struct, IGeometry
{
    private readonly TGeometry geometry;
    private readonly SimplexTree simplices;
    private readonly Schedule schedule;
    private readonly HingeTree tree;
    private readonly SimplexFrames? frames;
    private readonly double[] points;
    private readonly double[] normals;
    private readonly bool[] reflected;
    private readonly bool[] negative;
    private double[]? lifts;
    private int placed;

    public Conformation(TGeometry geometry, SimplexTree simplices, Schedule schedule)
    {
        this.geometry = geometry;
        this.simplices = simplices;
        this.schedule = schedule;
        tree = simplices.Tree;
        int n = simplices.Instance.VertexCount;
        points = HugePages.Prefer(new double[n * geometry.Dimension]);
        normals = HugePages.Prefer(new double[n * geometry.Dimension]);
        reflected = new bool[n];
        negative = new bool[n];
        frames = tree.IsPath ? null : new SimplexFrames(simplices, points);
        simplices.Start.CopyTo(points, 0);
        placed = geometry.Dimension;
    }

    public TGeometry Geometry => geometry;

    /// <summary>All coordinates, of which those that <see cref="PlaceUpTo"/> has reached are current.</summary>
    public ReadOnlySpan<double> Points => points;

    /// <summary>Whether the reflection at each vertex is applied.</summary>
    public ReadOnlySpan<bool> Reflected => reflected;

    /// <summary>A vertex, once <see cref="PlaceUpTo"/> has reached it.</summary>
    public ReadOnlySpan<double> this[int v] => points.AsSpan(v * geometry.Dimension, geometry.Dimension);

    /// <summary>
    /// For a branched tree, the side of each vertex that has been placed; else null. The points themselves may show
    /// another, as a vertex stands on a copy of its hinge.
    /// </summary>
    public Func<int, int>? Sides => frames is null ? null : v => negative[v] ? -1 : 1;

    /// <summary>A point of the hinge of <paramref name="w"/>.</summary>
    public ReadOnlySpan<double> PivotAt(int w) => this[tree.ParentOf(w)];

    /// <summary>The unit normal of that hinge.</summary>
    public ReadOnlySpan<double> NormalAt(int w) => normals.AsSpan(w * geometry.Dimension, geometry.Dimension);

    /// <summary>Whether a vertex that has been placed lies in its hinge.</summary>
    public bool IsFlat(int v) => frames is null ? simplices.IsFlat(v) : frames.HeightOf(v) == 0;

    /// <summary>Applies those of the reflections whose bit is set in the mask, and undoes the others.</summary>
    public void Set(ReadOnlySpan<int> reflections, ulong mask)
    {
        foreach (int w in reflections)
        {
            if (reflected[w] != ((mask & 1) == 1))
            {
                reflected[w] = !reflected[w];
                placed = Math.Min(placed, w);
            }

            mask >>= 1;
        }
    }

    /// <summary>Sets by how much a vertex of a branched tree stands higher than its distances say.</summary>
    public void Lift(int v, double lift)
    {
        lifts ??= new double[reflected.Length];
        lifts[v] = lift;
        placed = Math.Min(placed, v);
    }

    public void PlaceUpTo(int last)
    {
        int k = geometry.Dimension;
        for (; placed <= last; placed++)
        {
            Span<double> point = points.AsSpan(placed * k, k), normal = normals.AsSpan(placed * k, k);
            double height;
            if (frames is null)
            {
                ReadOnlySpan<double> local = simplices.LocalOf(placed);
                geometry.Locate(points.AsSpan((placed - k) * k, k * k), local, point, normal);
                height = local[^1];
            }
            else
            {
                frames.Locate(placed, point, normal);
                height = frames.HeightOf(placed) + (lifts?[placed] ?? 0);
            }

            negative[placed] = negative[schedule.CarrierOf(placed)] ^ reflected[placed];
            Vectors.AddScaled(point, negative[placed] ? -height : height, normal);
        }
    }

    /// <summary>Reflects any point through the hyperplane of the reflection at <paramref name="w"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reflect(Span<double> point, int w) => geometry.Reflect(point, PivotAt(w), NormalAt(w));

    public double[] ToCoordinates()
    {
        PlaceUpTo(reflected.Length - 1);
        return [.. points];
    }
}
