using System.Runtime.CompilerServices;
using Espalier.Numerics;

namespace Espalier;

/// <summary>What is known of the distance between two vertices, in the unit of the input.</summary>
/// <param name="U">The position, from 0, of one vertex. In an <see cref="Instance"/> it is the earlier one.</param>
/// <param name="V">The position of the other vertex.</param>
/// <param name="Lower">The least length allowed; 0 for an upper bound alone.</param>
/// <param name="Upper">The greatest length allowed; infinite for a lower bound alone.</param>
public readonly record struct Edge(int U, int V, double Lower, double Upper)
{
    /// <summary>Creates an exact distance.</summary>
    public Edge(int u, int v, double length)
        : this(u, v, length, length)
    {
    }

    /// <summary>Whether the bounds are equal.</summary>
    public bool IsExact => Lower == Upper;

    /// <summary>The one length that stands for this edge: its middle, or its lower bound if it has no other.</summary>
    internal double Length => double.IsFinite(Upper) ? 0.5 * (Lower + Upper) : Lower;

    /// <summary>How far <paramref name="length"/> lies outside the bounds.</summary>
    internal double Violation(double length) => Math.Max(Math.Max(Lower - length, length - Upper), 0);

    /// <summary>The bounds for a message: "1.5", "1.5 to 2.5" or "at least 1.5".</summary>
    /// <param name="others">Lengths in the same message, which the bounds must not be mistaken for.</param>
    internal string DescribeBounds(params ReadOnlySpan<double> others)
    {
        int digits = Digits.ToTellApart(Digits.OfLength, [Lower, Upper, .. others]);
        string lower = Digits.General(Lower, digits), upper = Digits.General(Upper, digits);
        return IsExact ? lower : double.IsFinite(Upper) ? $"{lower} to {upper}" : $"at least {lower}";
    }

    /// <summary>The bounds, with enough digits to tell them from those of another edge.</summary>
    internal string DescribeBounds(Edge other) => DescribeBounds(other.Lower, other.Upper);

    /// <summary>A length for a message, with enough digits to tell it from the bounds.</summary>
    internal string DescribeLength(double length, int minDigits = Digits.OfLength) =>
        Digits.General(length, Digits.ToTellApart(minDigits, Lower, Upper, length));

    /// <summary>A quick test that nearly every edge passes, and that rules out a <see cref="Flaw"/>.</summary>
    internal bool IsPlainlySound
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => U != V && Lower >= 0 && Lower <= Upper && Upper <= Limits.MaxLength;
    }

    /// <summary>Why no pair of distinct vertices can have these bounds, or null if they are sound.</summary>
    internal string? Flaw() =>
        U == V ? "a distance from a vertex to itself"
        : double.IsNaN(Upper) || !double.IsFinite(Lower) ? "a distance that is not a finite number"
        : Lower < 0 ? "a negative distance"
        : Lower > Upper ? "a lower bound above its upper bound"
        : Length > Limits.MaxLength ? $"a distance above {Limits.MaxLength:0e0}"
        : null;
}
