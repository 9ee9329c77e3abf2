using System.Numerics.Tensors;

namespace Espalier.Numerics;

/// <summary>
/// A number that depends on unknowns ε₀, ε₁, … in [−1, 1]: Centre + Σ termᵢ·εᵢ, give or take a remainder. This is
/// affine arithmetic. The terms are the exact first-order sensitivities, so errors that cancel do
/// cancel; the remainder bounds all higher orders and the rounding.
/// </summary>
internal sealed class Affine
{
    private const double Rounding = 4e-16;

    private readonly double[] terms;
    private readonly double remainder;

    private Affine(double centre, double[] terms, double remainder)
    {
        Centre = centre;
        this.terms = terms;
        this.remainder = remainder + Rounding * Math.Abs(centre);
        Radius = this.remainder + TensorPrimitives.SumOfMagnitudes(terms);
    }

    public double Centre { get; }

    /// <summary>The farthest that the number can lie from its centre.</summary>
    public double Radius { get; }

    public double Min => Centre - Radius;

    public double Max => Centre + Radius;

    public bool ExcludesZero => Math.Abs(Centre) > Radius;

    public static Affine operator +(Affine a, Affine b) => Combine(a.Centre + b.Centre, 1, a, 1, b, 0);

    public static Affine operator -(Affine a, Affine b) => Combine(a.Centre - b.Centre, 1, a, -1, b, 0);

    public static Affine operator *(double factor, Affine a) => a.Map(factor * a.Centre, factor, 0);

    public static Affine operator *(Affine a, Affine b) =>
        Combine(a.Centre * b.Centre, b.Centre, a, a.Centre, b, a.Radius * b.Radius);

    /// <summary>A number of which only a range is known.</summary>
    public static Affine Of(double centre, double radius = 0) => new(centre, [], radius);

    /// <summary>
    /// Makes the remainder the term of a new unknown, numbered above all in use. Wherever the number is then used
    /// twice, its error is known to be the same.
    /// </summary>
    public Affine WithUnknown(int number)
    {
        var extended = new double[number + 1];
        terms.CopyTo(extended, 0);
        extended[number] = remainder;
        return new Affine(Centre, extended, 0);
    }

    /// <summary>The square root, of a number whose <see cref="Min"/> is positive.</summary>
    public Affine Sqrt()
    {
        // The root lies below its tangent, and farthest at the lower end.
        double root = Math.Sqrt(Centre), fall = Radius / (root + Math.Sqrt(Min));
        double gap = fall * fall / (2 * root);
        return Map(root - gap / 2, 0.5 / root, gap / 2);
    }

    /// <summary>The reciprocal, of a number whose <see cref="Min"/> is positive.</summary>
    public Affine Reciprocal()
    {
        double share = Radius / Centre, gap = share * share / Min;
        return Map(1 / Centre + gap / 2, -1 / (Centre * Centre), gap / 2);
    }

    private static Affine Combine(double centre, double timesA, Affine a, double timesB, Affine b, double error)
    {
        var terms = new double[Math.Max(a.terms.Length, b.terms.Length)];
        TensorPrimitives.Multiply(a.terms, timesA, terms);
        Vectors.AddScaled(terms.AsSpan(0, b.terms.Length), timesB, b.terms);
        return new Affine(centre, terms, Math.Abs(timesA) * a.remainder + Math.Abs(timesB) * b.remainder + error);
    }

    private Affine Map(double centre, double slope, double error)
    {
        var scaled = new double[terms.Length];
        TensorPrimitives.Multiply(terms, slope, scaled);
        return new Affine(centre, scaled, Math.Abs(slope) * remainder + error);
    }
}
