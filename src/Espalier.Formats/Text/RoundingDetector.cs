namespace Espalier.Formats.Text;

/// <summary>
/// Works out what numbers were rounded to from how they are written. Writers drop trailing zeros, so among numbers of
/// one size the finest last digit counts; writers of significant digits round large numbers more, so among sizes the
/// coarsest does.
/// </summary>
internal sealed class RoundingDetector
{
    private const int AlwaysExamined = 256;
    private const int ExaminedThereafter = 61;
    private const int EnoughOfOneSize = 5;

    private readonly List<(int Decade, int Fractions, int LastDigit)> sizes = [];
    private long seen;

    /// <summary>The unit of the last decimal, or 0 if no number had one, so that all count as exact.</summary>
    public double Unit
    {
        get
        {
            int finest = int.MaxValue, coarsest = int.MinValue;
            foreach ((_, int fractions, int lastDigit) in sizes)
            {
                finest = Math.Min(finest, lastDigit);
                if (fractions >= EnoughOfOneSize)
                {
                    coarsest = Math.Max(coarsest, lastDigit);
                }
            }

            return sizes.Count > 0 ? double.Parse($"1e{Math.Max(finest, coarsest)}", null) : 0;
        }
    }

    /// <summary>Takes a distance. A whole number is exact, however it is written.</summary>
    public void ObserveLength(ReadOnlySpan<byte> text, double value)
    {
        if (!double.IsInteger(value) && IsNextExamined())
        {
            Examine(value, PowerOfLastDigit(text));
        }
    }

    /// <summary>Takes a coordinate. The zeros of 30.000 are digits; only 30 and 0.0 tell nothing.</summary>
    public void ObserveCoordinate(ReadOnlySpan<byte> text, double value)
    {
        int lastDigit = PowerOfLastDigit(text);
        if (value != 0 && lastDigit < 0 && IsNextExamined())
        {
            Examine(value, lastDigit);
        }
    }

    private static int PowerOfLastDigit(ReadOnlySpan<byte> text)
    {
        int exponentAt = text.IndexOfAny("eEdD"u8);
        ReadOnlySpan<byte> digits = exponentAt < 0 ? text : text[..exponentAt];
        double exponent = exponentAt >= 0 && Numbers.TryParse(text[(exponentAt + 1)..], out double power) ? power : 0;
        int markAt = digits.LastIndexOfAny(".,"u8);
        return (int)exponent - (markAt < 0 ? 0 : digits.Length - markAt - 1);
    }

    private bool IsNextExamined()
    {
        seen++;
        return seen <= AlwaysExamined || seen % ExaminedThereafter == 0;
    }

    private void Examine(double value, int lastDigit)
    {
        // Whole numbers can only make the unit finer, since 30.0 is also how an exact 30 is often written.
        int fractions = double.IsInteger(value) ? 0 : 1;
        int decade = (int)Math.Floor(Math.Log10(Math.Abs(value)));
        for (int i = 0; i < sizes.Count; i++)
        {
            if (sizes[i].Decade == decade)
            {
                sizes[i] = (decade, sizes[i].Fractions + fractions, Math.Min(sizes[i].LastDigit, lastDigit));
                return;
            }
        }

        sizes.Add((decade, fractions, lastDigit));
    }
}
