namespace Espalier.Formats.Text;

/// <summary>The one limit on coordinates, in every format. Beyond it their powers could overflow.</summary>
internal static class Coordinates
{
    public static string TooLarge => $"a coordinate is larger than the limit of {Limits.MaxLength:0e0}";

    public static bool IsInRange(double coordinate) => Math.Abs(coordinate) <= Limits.MaxLength;
}
