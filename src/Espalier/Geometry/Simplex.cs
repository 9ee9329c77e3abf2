using Espalier.Numerics;

namespace Espalier.Geometry;

/// <summary>
/// A simplex built point by point from its edge lengths. Point 0 is the origin, and point i has i coordinates, the
/// last being its height over the points before it. This is the Cholesky factor of the Gram matrix, so the product of
/// the squared heights is the Cayley–Menger determinant up to a constant.
/// </summary>
internal sealed class Simplex(int capacity)
{
    /// <summary>A squared height below this share of a squared edge is rounding error.</summary>
    private const double Degeneracy = 1e-14;

    private readonly double[] points = new double[capacity * capacity];
    private readonly double[] lengths = new double[capacity * capacity];
    private readonly double[] weights = new double[capacity];

    public int Count { get; set; }

    /// <summary>The squared height of the last point added; negative if its distances cannot all hold.</summary>
    public double SquaredHeight { get; private set; }

    /// <summary>Whether the last point added stands clear of the flat through the others.</summary>
    public bool IsProper { get; private set; }

    /// <summary>Where to write the next point's distances to the points so far, before <see cref="Add"/>.</summary>
    public Span<double> NextLengths => lengths.AsSpan(Count * capacity, Count);

    public ReadOnlySpan<double> this[int point] => points.AsSpan(point * capacity, point);

    /// <summary>The given distance between a point and an earlier one.</summary>
    public double Length(int point, int earlier) => lengths[point * capacity + earlier];

    /// <summary>Adds a vertex, given the vertices of the points so far; false if it lacks a distance to one.</summary>
    public bool TryAdd(Instance instance, int v, ReadOnlySpan<int> vertices)
    {
        for (int i = 0; i < Count; i++)
        {
            if (!instance.TryGetEdge(vertices[i], v, out Edge edge))
            {
                return false;
            }

            NextLengths[i] = edge.Length;
        }

        Add();
        return true;
    }

    public void Add()
    {
        ReadOnlySpan<double> to = NextLengths;
        Span<double> point = points.AsSpan(Count * capacity, Count);
        Count++;
        if (point.IsEmpty)
        {
            IsProper = true;
            return;
        }

        double squared = to[0] * to[0], longest = to[0];
        for (int i = 1; i < to.Length; i++)
        {
            double fromOrigin = lengths[i * capacity];
            double dot = 0.5 * ((to[0] - to[i]) * (to[0] + to[i]) + fromOrigin * fromOrigin);
            point[i - 1] = (dot - Vectors.Dot(point[..(i - 1)], this[i])) / this[i][i - 1];
            squared -= point[i - 1] * point[i - 1];
            longest = double.MaxNative(longest, to[i]);
        }

        point[^1] = squared > 0 ? Math.Sqrt(squared) : 0;
        SquaredHeight = squared;
        IsProper = squared > Degeneracy * longest * longest;
    }

    /// <summary>
    /// How errors in the lengths pass to the last point, per unit of error. With λ the barycentric coordinates of its
    /// foot, h² = Σ λᵢdᵢ² − Σ λᵢλⱼdᵢⱼ² over i &lt; j, which bounds the change in h²; the foot moves by about Σ|λᵢ|.
    /// </summary>
    public (double SquaredHeight, double Foot) Sensitivity()
    {
        int last = Count - 1;
        WeighFoot(last, weights.AsSpan(0, last));
        double squaredHeight = 0, foot = 0;
        for (int i = 0; i < last; i++)
        {
            double weight = Math.Abs(weights[i]), reach = lengths[last * capacity + i];
            for (int j = 0; j < i; j++)
            {
                reach += Math.Abs(weights[j]) * lengths[i * capacity + j];
            }

            squaredHeight += 2 * weight * reach;
            foot += weight;
        }

        return (squaredHeight, foot);
    }

    /// <summary>
    /// The barycentric coordinates of a point's foot in the flat through as many of the first points.
    /// </summary>
    public void WeighFoot(int point, Span<double> barycentric)
    {
        barycentric[0] = 1;
        for (int i = barycentric.Length - 1; i > 0; i--)
        {
            double rest = this[point][i - 1];
            for (int j = i + 1; j < barycentric.Length; j++)
            {
                rest -= barycentric[j] * this[j][i - 1];
            }

            barycentric[i] = rest / this[i][i - 1];
            barycentric[0] -= barycentric[i];
        }
    }
}
