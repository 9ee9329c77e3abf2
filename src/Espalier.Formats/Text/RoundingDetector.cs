namespace Espalier.Formats.Text;

/// <summary>
/// Works out what distances were rounded to from how they are written. Writers drop trailing zeros, so among numbers of
/// one size the finest last digit counts; writers of significant digits round large numbers more, so among sizes the
/// coarsest does.
/// </summary>
internal sealed class RoundingDetector
{
    private const int AlwaysExamined = 256;
    private const int ExaminedThereafter = 61;
    private const int EnoughOfOneSize = 5;

    private readonly List<(int Decade, int Count, int LastDigit)> sizes = [];
    private long seen;
    private bool hasFraction;

    /// <summary>The unit of the last decimal, or 0 if all are whole numbers, which count as exact.</summary>
    public double Unit
    {
        get
        {
            int finest = int.MaxValue, coarsest = int.MinValue;
            foreach ((_, int count, int lastDigit) in sizes)
            {
                finest = Math.Min(finest, lastDigit);
                coarsest = count >= EnoughOfOneSize ? Math.Max(coarsest, lastDigit) : coarsest;
            }

            return hasFraction ? double.Parse($"1e{Math.Max(finest, coarsest)}", null) : 0;
        }
    }

    public void Observe(ReadOnlySpan<byte> text, double value)
    {
        if (!double.IsInteger(value) && (++seen <= AlwaysExamined || seen % ExaminedThereafter == 0))
        {
            hasFraction = true;
            Examine((int)Math.Floor(Math.Log10(Math.Abs(value))), PowerOfLastDigit(text));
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

    private void Examine(int decade, int lastDigit)
    {
        for (int i = 0; i < sizes.Count; i++)
        {
            if (sizes[i].Decade == decade)
            {
                sizes[i] = (decade, sizes[i].Count + 1, Math.Min(sizes[i].LastDigit, lastDigit));
                return;
            }
        }

        sizes.Add((decade, 1, lastDigit));
    }
}
