using System.Globalization;

namespace Espalier.Numerics;

/// <summary>Prints numbers that a message compares, so that different ones never look alike.</summary>
internal static class Digits
{
    /// <summary>The significant digits of a length in a message, unless it needs more.</summary>
    public const int OfLength = 10;

    /// <summary>So many tell any two doubles apart.</summary>
    private const int Max = 17;

    /// <summary>The fewest significant digits, from <paramref name="min"/>, at which different values differ.</summary>
    public static int ToTellApart(int min, params ReadOnlySpan<double> values)
    {
        double[] distinct = [.. values.ToArray().Distinct()];
        int digits = min;
        while (digits < Max && distinct.DistinctBy(value => General(value, digits)).Count() < distinct.Length)
        {
            digits++;
        }

        return digits;
    }

    /// <summary>As in 12.5, with at most so many significant digits, and none that only show binary noise.</summary>
    public static string General(double value, int digits) =>
        value.ToString(digits < Max ? $"G{digits}" : "R", CultureInfo.InvariantCulture);

    /// <summary>As in 1.20e-6, with exactly so many significant digits.</summary>
    public static string Scientific(double value, int digits)
    {
        string[] parts = value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
        return parts is [string mantissa, string exponent]
            ? $"{mantissa}e{int.Parse(exponent, CultureInfo.InvariantCulture)}"
            : parts[0];
    }
}
