namespace Espalier.Formats.Text;

/// <summary>
/// Works out what coordinates were rounded to from how they are written. Writers drop trailing zeros, so among numbers
/// of one size the finest last digit counts; writers of significant digits round large numbers more, so among sizes the
/// coarsest does.
/// </summary>
internal sealed class CoordinateDigits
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

            return sizes.Count > 0 ? DecimalPlaces.UnitOf(Math.Max(finest, coarsest)) : 0;
        }
    }

    public void Observe(ReadOnlySpan<byte> text, double value)
    {
        int lastDigit = DecimalPlaces.OfLastDigit(text);
        if (value != 0 && lastDigit < 0 && IsNextExamined())
        {
            Examine(value, lastDigit);
        }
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
        int decade = DecimalPlaces.OfFirstDigit(value);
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
