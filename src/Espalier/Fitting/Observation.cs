using System.Runtime.CompilerServices;

namespace Espalier.Fitting;

/// <summary>An observation's share of the sum of squares, with half its first two derivatives by the length.</summary>
internal readonly record struct LossTerm(double Loss, double Slope, double Curvature)
{
    /// <summary>Huber's loss, which grows only linearly once the weighted residual is beyond δ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LossTerm Softened(double delta)
    {
        if (Loss <= delta * delta)
        {
            return this;
        }

        double residual = Math.Sqrt(Loss), share = delta / residual;
        return new LossTerm(delta * (2 * residual - delta), share * Slope, share * Curvature);
    }
}

/// <summary>One reading or interval. A typical one weighs 1, so that losses are squared lengths.</summary>
/// <param name="U">One vertex.</param>
/// <param name="V">The other.</param>
/// <param name="Lower">The reading, or the lower bound.</param>
/// <param name="Upper">The reading again, or the upper bound.</param>
/// <param name="Weight">That of the reading, or of the interval's middle; 0 for a bound by itself.</param>
internal readonly record struct Observation(int U, int V, double Lower, double Upper, double Weight)
{
    public bool IsReading => Lower == Upper;

    public Edge Edge => new(U, V, Lower, Upper);

    public int OtherEnd(int vertex) => U + V - vertex;

    /// <summary>An interval draws a length to its middle, and beyond its bounds much harder.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LossTerm At(double length, double boundWeight)
    {
        if (IsReading)
        {
            double residual = length - Lower;
            return new LossTerm(Weight * residual * residual, Weight * residual, Weight);
        }

        double offset = Weight > 0 ? length - 0.5 * (Lower + Upper) : 0;
        double excess = length - double.ClampNative(length, Lower, Upper);
        return new LossTerm(
            Weight * offset * offset + boundWeight * excess * excess,
            Weight * offset + boundWeight * excess,
            Weight + (excess != 0 ? boundWeight : 0));
    }
}
