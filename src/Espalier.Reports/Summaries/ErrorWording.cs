using Espalier.Numerics;

namespace Espalier.Reports.Summaries;

/// <summary>Errors and the tolerance that they are held to, with enough digits to show which is larger.</summary>
internal static class ErrorWording
{
    private const int ErrorDigits = 2, ToleranceDigits = 4;

    /// <summary>As in "largest error 1.2e-7, mean 3.0e-8".</summary>
    public static string Errors(Residuals residuals, double tolerance)
    {
        string largest = Error(residuals.MaxError, tolerance);
        return $"largest error {largest}, mean {residuals.MeanError:0.0e0}";
    }

    public static string Error(double error, double tolerance, int minDigits = ErrorDigits) =>
        Digits.Scientific(error, DigitsFor(error, tolerance, minDigits));

    /// <summary>As in "tolerance 1e-6".</summary>
    public static string Tolerance(double tolerance, double error)
    {
        string[] parts = Digits.Scientific(tolerance, DigitsFor(error, tolerance, ToleranceDigits)).Split('e');
        parts[0] = parts[0].TrimEnd('0').TrimEnd('.');
        return $"tolerance {string.Join('e', parts)}";
    }

    /// <summary>Most errors are far from the tolerance, and the quick path need not print them to see that.</summary>
    private static int DigitsFor(double error, double tolerance, int min) =>
        Math.Abs(error - tolerance) > tolerance / 2 ? min : Digits.ToTellApart(min, error, tolerance);
}
