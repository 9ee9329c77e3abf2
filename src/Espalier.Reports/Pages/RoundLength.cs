namespace Espalier.Reports.Pages;

/// <summary>1, 2 or 5 times a power of ten.</summary>
internal readonly record struct RoundLength(int Digit, int Exponent)
{
    /// <summary>Beyond these powers of ten, a number is shorter with an exponent.</summary>
    private const int MinPlain = -6, MaxPlain = 6;

    public double Value => Digit * Math.Pow(10, Exponent);

    public static RoundLength AtLeast(double length)
    {
        int exponent = (int)Math.Floor(Math.Log10(length));
        return (length / Math.Pow(10, exponent)) switch
        {
            <= 1 => new(1, exponent),
            <= 2 => new(2, exponent),
            <= 5 => new(5, exponent),
            _ => new(1, exponent + 1),
        };
    }

    /// <summary>A number with just the digits that tell multiples of this length apart.</summary>
    public string Format(double number)
    {
        if (Math.Abs(number) < Value / 2)
        {
            return "0";
        }

        if (Exponent is >= MinPlain and <= MaxPlain)
        {
            return number.ToString($"N{Math.Max(-Exponent, 0)}", null);
        }

        int decimals = Math.Max((int)Math.Floor(Math.Log10(Math.Abs(number)) + 1e-9) - Exponent, 0);
        return number.ToString($"0.{new string('0', decimals)}e0", null);
    }
}
