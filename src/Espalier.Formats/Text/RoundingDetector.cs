using System.Runtime.CompilerServices;

namespace Espalier.Formats.Text;

/// <summary>
/// Works out what the numbers of one file were rounded to. It is given either distances, which are judged by their
/// values, or coordinates, which are judged by how they are written.
/// </summary>
internal sealed class RoundingDetector
{
    // Apart, so that a few of one kind are seen among millions of the other.
    private readonly LengthSample wholes = new(), fractions = new();
    private CoordinateDigits? coordinates;

    /// <summary>
    /// The spacing of the values that the numbers were rounded to, or 0 if they count as exact: a power of ten, or for
    /// single precision a power of two. Each call judges the sample afresh.
    /// </summary>
    public double Unit => coordinates?.Unit ?? LengthRounding.UnitOf([.. wholes.Items, .. fractions.Items]);

    /// <summary>Takes a distance with its text. Whole numbers that are written out in full are exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ObserveLength(ReadOnlySpan<byte> text, double value) =>
        (double.IsInteger(value) ? wholes : fractions).Offer(text, value);

    /// <summary>Takes a distance from a binary file, in either precision. Whole numbers are exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ObserveLength(double value) => ObserveLength([], value);

    /// <summary>Takes a coordinate. The zeros of 30.000 are digits; only 30 and 0.0 tell nothing.</summary>
    public void ObserveCoordinate(ReadOnlySpan<byte> text, double value) =>
        (coordinates ??= new CoordinateDigits()).Observe(text, value);
}
