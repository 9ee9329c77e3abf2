using System.Numerics.Tensors;
using Espalier.Numerics;

namespace Espalier.Geometry;

/// <summary>
/// Bounds on where the last point of a <see cref="Simplex"/> can lie when every length may be off by a tolerance. They
/// hold in full, and not only to first order.
/// </summary>
/// <remarks>
/// Take the flat through the first j points, and two later points a and b. Let α be the weights that give a minus its
/// foot in that flat, and β those of b. The product of the two normals is −½ Σ αᵢβₖdᵢₖ². If each dᵢₖ² changes by at
/// most Eᵢₖ, the product changes by at most ½ Σ |αᵢβₖ|Eᵢₖ with the feet held still. The feet move too, which adds at
/// most w(α)·w(β) / (1 − κ). Here w(α) = ½ Σ |αᵢ|gₖEᵢₖ; κ = Σ gᵢgₖEᵢₖ over i &lt; k bounds the strain of the flat; and
/// gₖ is the gradient of its k-th barycentric coordinate. With a = b the product is a squared height, and with b the
/// next point of the simplex it is a coordinate times that point's height.
/// </remarks>
internal sealed class SimplexErrors(int capacity)
{
    /// <summary>A point is held firmly if it can move by at most this share of its longest distance.</summary>
    public const double MaxDisplacement = 0.05;

    private const double MaxStrain = 0.5;

    /// <summary>What the arithmetic adds to the error of a square, for each point, as a share of the largest.</summary>
    private const double Rounding = 1e-15;

    private readonly double[] squaredErrors = new double[capacity * capacity];
    private readonly double[] gradients = new double[capacity];
    private readonly double[] squaredHeights = new double[capacity];
    private readonly double[] squaredHeightErrors = new double[capacity];
    private readonly double[] coordinateErrors = new double[capacity];
    private readonly Normal ofLast = new(capacity), ofNext = new(capacity);
    private int last;
    private double longest;

    /// <summary>Whether no lengths within the tolerance give the last point a place.</summary>
    public bool IsImpossible => squaredHeights[last] + squaredHeightErrors[last] < 0;

    /// <summary>Whether the tolerance may be enough to bring the last point into the flat of the others.</summary>
    public bool IsNearlyFlat => squaredHeights[last] <= squaredHeightErrors[last];

    /// <summary>The most by which the foot of the last point can move.</summary>
    public double FootError
    {
        get
        {
            ReadOnlySpan<double> errors = coordinateErrors.AsSpan(0, last - 1);
            return Math.Sqrt(Vectors.Dot(errors, errors));
        }
    }

    /// <summary>
    /// The most that the gradients of the barycentric coordinates can add up to, in the flat before the last point.
    /// </summary>
    public double SumOfGradients =>
        TensorPrimitives.Sum<double>(gradients.AsSpan(0, last)) / Math.Sqrt(1 - Strain(last));

    /// <summary>Whether the foot of the last point is held firmly.</summary>
    public bool HasFirmFoot => FootError <= MaxDisplacement * longest;

    /// <summary>Whether the last point is held firmly, on whichever side it is.</summary>
    public bool IsFirm => FootError + HeightError(last) <= MaxDisplacement * longest;

    /// <summary>
    /// Works out the bounds for a simplex of two points or more. False if the tolerance may flatten the points before
    /// the last, which then bound nothing.
    /// </summary>
    public bool TryBound(Simplex simplex, double tolerance)
    {
        last = simplex.Count - 1;
        TabulateErrors(simplex, tolerance);
        gradients[0] = 0;
        squaredHeights[1] = simplex.Length(last, 0) * simplex.Length(last, 0);
        for (int flat = 1; ; flat++)
        {
            double stiffness = 1 - Strain(flat);
            if (!(stiffness > 1 - MaxStrain))
            {
                return false;
            }

            Weigh(simplex, last, flat, ofLast);
            squaredHeightErrors[flat] = ErrorOfProduct(ofLast, ofLast, flat, stiffness);
            if (flat == last)
            {
                return true;
            }

            if (!TryBoundCoordinate(simplex, flat, stiffness))
            {
                return false;
            }
        }
    }

    /// <summary>The most by which a coordinate of the last point can change; not for its height.</summary>
    public double CoordinateError(int axis) => coordinateErrors[axis];

    /// <summary>The range of the last point's height over the flat through the first few points.</summary>
    public (double Min, double Max) HeightRange(int flat) =>
        (Root(squaredHeights[flat] - squaredHeightErrors[flat]),
            Root(squaredHeights[flat] + squaredHeightErrors[flat]));

    /// <summary>The most by which that height can change. Near zero it goes with the root of the tolerance.</summary>
    public double HeightError(int flat)
    {
        (double min, double max) = HeightRange(flat);
        return Math.Max(max - Height(flat), Height(flat) - min);
    }

    public double Height(int flat) => Root(squaredHeights[flat]);

    private static double Root(double square) => square > 0 ? Math.Sqrt(square) : 0;

    private bool TryBoundCoordinate(Simplex simplex, int flat, double stiffness)
    {
        Weigh(simplex, flat, flat, ofNext);
        double height = simplex[flat][^1], coordinate = simplex[last][flat - 1];
        double minHeight = Root(height * height - ErrorOfProduct(ofNext, ofNext, flat, stiffness));
        double productError = ErrorOfProduct(ofLast, ofNext, flat, stiffness);
        coordinateErrors[flat - 1] = (productError + Math.Abs(coordinate) * (height - minHeight)) / minHeight;
        squaredHeights[flat + 1] = squaredHeights[flat] - coordinate * coordinate;

        // The flat gains an axis, along which each barycentric coordinate falls from its weight in the foot to zero.
        for (int i = 0; i < flat; i++)
        {
            double slope = ofNext.Weights[i] / height;
            gradients[i] = Math.Sqrt(gradients[i] * gradients[i] + slope * slope);
        }

        gradients[flat] = 1 / height;
        return minHeight > 0;
    }

    private void TabulateErrors(Simplex simplex, double tolerance)
    {
        double widest = 0;
        for (int i = 1; i <= last; i++)
        {
            longest = 0;
            for (int k = 0; k < i; k++)
            {
                longest = double.MaxNative(longest, simplex.Length(i, k));
            }

            widest = double.MaxNative(widest, longest);
        }

        double rounding = Rounding * last * widest * widest;
        for (int i = 0; i <= last; i++)
        {
            squaredErrors[i * capacity + i] = 0;
            for (int k = 0; k < i; k++)
            {
                double error = tolerance * (2 * simplex.Length(i, k) + tolerance) + rounding;
                squaredErrors[i * capacity + k] = squaredErrors[k * capacity + i] = error;
            }
        }
    }

    private double Strain(int flat)
    {
        double strain = 0;
        for (int i = 1; i < flat; i++)
        {
            strain += gradients[i] * Vectors.Dot(gradients.AsSpan(0, i), squaredErrors.AsSpan(i * capacity));
        }

        return strain;
    }

    private void Weigh(Simplex simplex, int point, int flat, Normal normal)
    {
        Span<double> weights = normal.Weights.AsSpan(0, flat);
        simplex.WeighFoot(point, weights);
        foreach (ref double weight in weights)
        {
            weight = Math.Abs(weight);
        }

        for (int k = 0; k <= last; k++)
        {
            ReadOnlySpan<double> errors = squaredErrors.AsSpan(k * capacity);
            normal.Errors[k] = 0.5 * (Vectors.Dot(weights, errors) + errors[point]);
        }

        normal.Point = point;
        normal.Tilt = Vectors.Dot(gradients.AsSpan(0, flat), normal.Errors);
    }

    private static double ErrorOfProduct(Normal a, Normal b, int flat, double stiffness) =>
        Vectors.Dot(b.Weights.AsSpan(0, flat), a.Errors) + a.Errors[b.Point] + a.Tilt * b.Tilt / stiffness;

    /// <summary>The vector to a point from its foot: |αᵢ|, then ½ Σ |αᵢ|Eᵢₖ for each k, and w(α).</summary>
    private sealed class Normal(int capacity)
    {
        public int Point { get; set; }

        public double[] Weights { get; } = new double[capacity];

        public double[] Errors { get; } = new double[capacity];

        public double Tilt { get; set; }
    }
}
