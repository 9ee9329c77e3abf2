namespace Espalier.Formats.Text;

/// <summary>
/// Tells from a sample of lengths what they were rounded to: decimals, significant digits or single precision.
/// </summary>
/// <remarks>
/// Too fine a unit calls sound data infeasible, and too coarse a one lets blunders pass. So the unit is the finest
/// digit printed, unless the values show otherwise by more than chance: a digit that was not rounded away is zero one
/// time in ten. Repeats and quarters show nothing, since exact data are full of them.
/// </remarks>
internal static class LengthRounding
{
    /// <summary>So many lengths all lack a digit by chance once in 10,000 files.</summary>
    private const int MinWitnesses = 4;

    /// <summary>The share of the lengths that must do without a digit. The rest were written with more care.</summary>
    private const double MinShare = 0.75;

    /// <summary>Shorter numbers, such as 1.5 or 2.5e6, are as likely to be exact as to be rounded.</summary>
    private const int MinSignificant = 3;

    /// <summary>The digits of C's <c>%g</c>, and about the most that anyone asks for.</summary>
    private const int UsualSignificant = 6;

    /// <summary>So many zeros or digits of noise are padding even on one length, as in 1.414000.</summary>
    private const int PlainPadding = 3;

    /// <summary>Lengths closer than this ratio may be one, after arithmetic in single precision.</summary>
    private const double SameLength = 1 + 3e-7;

    /// <summary>The unit, or 0 if the lengths count as exact. Changes the array.</summary>
    public static double UnitOf(LengthDigits[] sample)
    {
        Array.Sort(Array.ConvertAll(sample, length => length.Value), sample);
        double single = SingleSpacingOf(sample);
        if (single > 0)
        {
            sample = Array.ConvertAll(sample, length => length.BeforeSingle());
        }

        LengthDigits[] rounded = MayBeRounded(sample);
        if (rounded.Length == 0)
        {
            return single;
        }

        int place = SharedPlace(rounded) ?? PlaceOfFew(rounded);
        foreach (LengthDigits[] decade in DecadesOf(rounded))
        {
            if (CountDistinct(decade, length => !length.IsQuarters, enough: MinWitnesses) == MinWitnesses)
            {
                place = Math.Max(place, SharedPlace(decade) ?? FinestPrinted(decade));
            }
        }

        int significant = FewestShared(rounded, length => length.Count) ?? SignificantOfFew(rounded);
        if (significant >= MinSignificant)
        {
            place = Math.Max(place, HighestPlaceOf(significant, sample));
        }

        return Math.Max(single, DecimalPlaces.UnitOf(place));
    }

    /// <summary>The spacing of single precision at the largest length, or 0 if they were not held in it.</summary>
    private static double SingleSpacingOf(LengthDigits[] sample)
    {
        if (!Array.TrueForAll(sample, length => length.MayBeSingle)
            || !Array.Exists(sample, length => length.ShowsSingleNoise))
        {
            return 0;
        }

        // A whole number far above the rest stands for "no bound".
        LengthDigits largest = Array.FindLast(sample, length => !length.IsWhole);
        return Array.FindLast(sample, length => length.Value < 10 * largest.Value).SingleSpacing;
    }

    /// <summary>The fractions, and the whole numbers that an exponent has cut short.</summary>
    private static LengthDigits[] MayBeRounded(LengthDigits[] sample)
    {
        // Some writers use an exponent only for round numbers, as in 1.2e+07 beside 12345678.
        int abbreviated = Most(sample, length => length.IsAbbreviated ? length.Count : 0);
        int inFull = Most(sample, length => length is { IsWhole: true, IsAbbreviated: false } ? length.Count : 0);
        bool areCut = abbreviated >= MinSignificant && abbreviated + 1 >= inFull;
        return Array.FindAll(sample, length => !length.IsWhole || (areCut && length.IsAbbreviated));
    }

    /// <summary>The last place that most lengths share. A whole number keeps the zeros that it is given.</summary>
    private static int? SharedPlace(LengthDigits[] lengths) =>
        -FewestShared(lengths, length => length.IsWhole ? -length.PrintedPlace : -length.LastPlace);

    private static int PlaceOfFew(LengthDigits[] lengths)
    {
        int printed = FinestPrinted(lengths), needed = -Most(lengths, length => -length.LastPlace);
        int significant = Most(lengths, length => length.IsQuarters ? 0 : length.Count);
        bool isPadded = needed < 0 && needed - printed >= PlainPadding
            && significant is >= MinSignificant and <= UsualSignificant;
        return isPadded ? needed : printed;
    }

    /// <summary>The significant digits that a few lengths are printed with, or 0 if that tells nothing.</summary>
    private static int SignificantOfFew(LengthDigits[] lengths)
    {
        int printed = Most(lengths, length => length.PrintedCount);
        return printed <= UsualSignificant && Array.Exists(lengths, length => !length.IsQuarters) ? printed : 0;
    }

    /// <summary>The fewest digits, by some way of counting, that most lengths need; null if too few show it.</summary>
    private static int? FewestShared(LengthDigits[] lengths, Func<LengthDigits, int> digitsOf)
    {
        LengthDigits[] telling = Array.FindAll(lengths, length => length.IsShort && !length.IsQuarters);
        if (telling.Length < MinWitnesses)
        {
            return null;
        }

        int[] needs = Array.ConvertAll(lengths, length => digitsOf(length));
        Array.Sort(needs);
        for (int digits = needs[(int)Math.Ceiling(MinShare * needs.Length) - 1]; digits <= needs[^1]; digits++)
        {
            int witnesses = CountDistinct(telling, length => digitsOf(length) <= digits);
            if (witnesses >= MinWitnesses && witnesses >= CountDistinct(lengths, length => digitsOf(length) > digits))
            {
                return digits;
            }
        }

        return null;
    }

    /// <summary>
    /// The last place in the highest decade that keeps to so many significant digits. It may have too few lengths to
    /// speak for itself, or only whole ones, as 123457 is beside 12345.6.
    /// </summary>
    private static int HighestPlaceOf(int significant, LengthDigits[] sample)
    {
        int place = int.MinValue, below = int.MinValue;
        foreach (LengthDigits[] decade in DecadesOf(sample))
        {
            int first = decade[0].FirstPlace;
            if (KeepsTo(significant, decade, adjoins: below == first - 1))
            {
                place = first - significant + 1;
            }

            below = first;
        }

        return place;
    }

    /// <summary>A decade that adjoins no lower one may hold only a stand-in for "no bound", such as 9999.</summary>
    private static bool KeepsTo(int significant, LengthDigits[] decade, bool adjoins)
    {
        LengthDigits[] within = Array.FindAll(decade, length => length.Count <= significant);
        return within.Length >= MinShare * decade.Length
            && (CountDistinct(within, IsWitness, enough: 2) == 2 || Array.Exists(within, SufficesAlone));

        bool IsWitness(LengthDigits length) =>
            length.Count >= significant - 1 && (adjoins || !length.IsWhole || length.IsAbbreviated);

        bool SufficesAlone(LengthDigits length) => length.HasExponent
            ? length.PrintedCount == significant || (IsWitness(length) && length.PrintedCount < significant)
            : adjoins && significant == UsualSignificant && IsWitness(length) && length.PrintedCount <= significant;
    }

    private static List<LengthDigits[]> DecadesOf(LengthDigits[] sorted)
    {
        List<LengthDigits[]> decades = [];
        for (int start = 0, end = 1; end <= sorted.Length; end++)
        {
            if (end == sorted.Length || sorted[end].FirstPlace != sorted[start].FirstPlace)
            {
                decades.Add(sorted[start..end]);
                start = end;
            }
        }

        return decades;
    }

    private static int CountDistinct(LengthDigits[] sorted, Predicate<LengthDigits> counts, int enough = int.MaxValue)
    {
        int count = 0;
        double last = 0;
        for (int i = 0; i < sorted.Length && count < enough; i++)
        {
            if (sorted[i].Value > SameLength * last && counts(sorted[i]))
            {
                count++;
                last = sorted[i].Value;
            }
        }

        return count;
    }

    private static int FinestPrinted(LengthDigits[] lengths) => -Most(lengths, length => -length.PrintedPlace);

    /// <summary>A plain loop, as LINQ's code would be paged in for this alone on the quick path.</summary>
    private static int Most(LengthDigits[] lengths, Func<LengthDigits, int> measure)
    {
        int most = int.MinValue;
        foreach (LengthDigits length in lengths)
        {
            most = Math.Max(most, measure(length));
        }

        return most;
    }
}
