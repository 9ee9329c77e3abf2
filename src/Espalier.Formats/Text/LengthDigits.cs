namespace Espalier.Formats.Text;

/// <summary>What the text of a length tells. One with no text counts as printed with all its digits.</summary>
internal readonly record struct PrintedLength(double Value, int? LastPlace, bool HasExponent)
{
    public static PrintedLength Of(ReadOnlySpan<byte> text, double value) =>
        new(value, text.IsEmpty ? null : DecimalPlaces.OfLastDigit(text), DecimalPlaces.HasExponent(text));
}

/// <summary>The digits of one positive length, by their <see cref="DecimalPlaces"/>.</summary>
/// <param name="Value">The length.</param>
/// <param name="FirstPlace">The place of its first digit.</param>
/// <param name="LastPlace">That of the last one that is neither padding nor the noise of floating point.</param>
/// <param name="PrintedPlace">That of the last one in the file.</param>
/// <param name="HasExponent">Whether the file has it in scientific notation.</param>
internal readonly record struct LengthDigits(
    double Value, int FirstPlace, int LastPlace, int PrintedPlace, bool HasExponent)
{
    /// <summary>The digits that show every double, and those that a few operations on one leave untouched.</summary>
    private const int AllDigits = 17, SteadyDigits = 14;

    /// <summary>Beyond this the steady digits end in too few zeros to show that anything was rounded.</summary>
    private const int MaxShortDigits = 12;

    /// <summary>Any decimal of so many digits survives single precision.</summary>
    private const int SingleDigits = 6;

    /// <summary>The number of significant digits.</summary>
    public int Count => FirstPlace - LastPlace + 1;

    public int PrintedCount => FirstPlace - PrintedPlace + 1;

    public bool IsShort => Count <= MaxShortDigits;

    public bool IsWhole => LastPlace >= 0;

    /// <summary>Whether it is whole only as far as an exponent lets one see, as 8.31169e+06 is.</summary>
    public bool IsAbbreviated => HasExponent && PrintedPlace >= 0 && IsShort;

    /// <summary>Whether it ends in .25, .5 or .75, as exact lengths often do and rounded ones seldom.</summary>
    public bool IsQuarters => !IsWhole && double.IsInteger(4 * Value);

    /// <summary>The distance between neighbouring numbers of single precision at this length.</summary>
    public double SingleSpacing => Math.ScaleB(1, Math.ILogB(Value) - 23);

    /// <summary>Whether some number of single precision is printed like this.</summary>
    public bool MayBeSingle => Math.Abs((float)Value - Value) <= 0.5 * Math.Pow(10, PrintedPlace) + 1e-14 * Value;

    /// <summary>Whether it shows what single precision would make of a longer number.</summary>
    public bool ShowsSingleNoise => !IsWhole && Count > SingleDigits && Math.Pow(10, PrintedPlace) < SingleSpacing;

    public static LengthDigits Of(PrintedLength length)
    {
        double value = length.Value;
        int first = DecimalPlaces.OfFirstDigit(value);
        int printed = length.LastPlace ?? first - AllDigits + 1;
        var digits = new LengthDigits(value, first, printed, printed, length.HasExponent);
        LengthDigits steady = digits.RoundedTo(SteadyDigits);
        if (steady.IsShort)
        {
            return steady;
        }

        return double.IsInteger(value) ? digits with { LastPlace = Math.Max(printed, 0) } : digits;
    }

    /// <summary>The digits that it had before it went through single precision: 8.31 for 8.3100004196167.</summary>
    public LengthDigits BeforeSingle()
    {
        for (int count = SingleDigits; count < Count; count++)
        {
            // A change of unit in single precision leaves a short decimal up to a whole step off.
            double noise = count == SingleDigits ? SingleSpacing : SingleSpacing / 2;
            double unit = Math.Pow(10, FirstPlace - count + 1);
            if (Math.Abs(Math.Round(Value / unit) * unit - (float)Value) <= noise)
            {
                return RoundedTo(count);
            }
        }

        return this;
    }

    private LengthDigits RoundedTo(int count)
    {
        int place = FirstPlace - count + 1;
        for (long digits = (long)Math.Round(Value / Math.Pow(10, place)); digits % 10 == 0; digits /= 10)
        {
            place++;
        }

        return this with { LastPlace = place };
    }
}
