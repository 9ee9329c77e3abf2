namespace Espalier.Formats.Distances;

/// <summary>
/// Makes one edge of a pair that a file gives more than once, as the two halves of a matrix do. Readings that differ by
/// no more than rounding give their mean. Any others are refused, unless <see cref="FitReadings"/> takes them.
/// </summary>
/// <param name="reading">The file.</param>
/// <param name="ids">The ids of the vertices.</param>
/// <param name="rounding">What the distances were rounded to.</param>
/// <param name="lineOf">The line of a row, or 0 if the file has no lines.</param>
internal sealed class RepeatedPairs(Reading reading, VertexIds ids, double rounding, Func<int, int> lineOf)
{
    /// <summary>Two rows for a pair may differ by this share, as sums taken in another order do.</summary>
    private const double SameDistance = 1e-13;

    /// <summary>A few units in the last place of single precision, and so not worth a warning.</summary>
    private const double Arithmetic = 3e-7;

    /// <summary>1.5 and 1.6 are two readings, and not two roundings of one.</summary>
    private const double MaxRoundedShare = 0.01;

    private Pair pair = new(-1, 0, 0, 0, 0);
    private Difference? conflict;
    private Difference? widest;
    private bool isFirstEverLess;

    /// <inheritdoc cref="EdgeTable.Merge"/>
    public Edge Merge(Edge first, int firstRow, Edge second, int secondRow)
    {
        if (reading.Layout == DistanceLayout.BoundsMatrix)
        {
            return Intersect(new Difference(first, firstRow, second, secondRow));
        }

        // The rows of one pair come one after the other, and the first is replaced by the mean so far.
        pair = (pair.FirstRow == firstRow ? pair : Pair.Of(first, firstRow)).With(second.Lower);
        if (pair.Spread <= SameDistance * pair.Least && Agree(first.Upper, second.Upper))
        {
            return first.Lower <= second.Lower ? first : second;
        }

        var difference = new Difference(first, firstRow, second, secondRow);
        isFirstEverLess |= first.Lower < second.Lower;
        if (!difference.AreReadings || !IsRounding(pair))
        {
            conflict ??= difference;
            return first;
        }

        if (pair.Spread > Arithmetic * pair.Least && difference.Size > (widest?.Size ?? 0))
        {
            widest = difference;
        }

        return new Edge(first.U, first.V, pair.Sum / pair.Count);
    }

    /// <summary>Refuses the first conflict, now that all pairs show what its cause may be.</summary>
    public void Finish()
    {
        if (conflict is Difference refused)
        {
            throw reading.Error(lineOf(refused.SecondRow), Describe(refused) + RemedyFor(refused));
        }

        if (widest is Difference averaged)
        {
            reading.Warn(
                lineOf(averaged.SecondRow),
                $"{Describe(averaged)}; where readings differ, their mean is taken, and none differ more than these");
        }
    }

    /// <summary>Whether two readings are one number, to within the arithmetic that made them.</summary>
    public static bool AreCopies(double a, double b) =>
        a == b || (Math.Abs(a - b) <= Arithmetic * Math.Min(a, b) && !double.IsInteger(a - b));

    private static bool Agree(double a, double b) => a == b || Math.Abs(a - b) <= SameDistance * Math.Min(a, b);

    private bool IsRounding(Pair readings) =>
        AreCopies(readings.Least, readings.Greatest)
        || readings.Spread <= Math.Min(1.001 * rounding, MaxRoundedShare * readings.Least);

    private Edge Intersect(Difference halves)
    {
        Edge both = halves.First with
        {
            Lower = Math.Max(halves.First.Lower, halves.Second.Lower),
            Upper = Math.Min(halves.First.Upper, halves.Second.Upper),
        };
        return both.Lower <= both.Upper ? both : throw reading.Error(
            lineOf(halves.SecondRow),
            $"{ids[both.U]} and {ids[both.V]} have a lower bound above their upper bound: {both.DescribeBounds()}; "
                + "upper bounds belong above the diagonal");
    }

    private string Describe(Difference difference)
    {
        (Edge first, int firstRow, Edge second, _) = difference;
        int line = lineOf(firstRow);
        return $"the distance between {ids[first.U]} and {ids[first.V]} is {second.DescribeBounds(first)} "
            + (line > 0
                ? $"here, but {first.DescribeBounds(second)} on line {line}"
                : $"in one place, but {first.DescribeBounds(second)} in another");
    }

    private string RemedyFor(Difference refused)
    {
        const string fit = "; for readings that differ, use 'espalier solve --best-fit'";
        bool isMatrix = reading.Layout == DistanceLayout.Matrix;
        if (isMatrix && (refused.First.Upper == 0 || refused.Second.Upper == 0))
        {
            return "; if 0 means unknown, add --zero-unknown"
                + (isFirstEverLess ? "" : ", or for upper and lower bounds, --bounds-matrix");
        }

        return !(refused.First.IsExact && refused.Second.IsExact) ? "; give each pair once"
            : isMatrix && !isFirstEverLess ? $"; for upper bounds above the diagonal, add --bounds-matrix{fit}"
            : fit;
    }

    /// <summary>The readings of one pair so far.</summary>
    private readonly record struct Pair(int FirstRow, int Count, double Sum, double Least, double Greatest)
    {
        public double Spread => Greatest - Least;

        public static Pair Of(Edge first, int row) => new(row, 1, first.Lower, first.Lower, first.Lower);

        public Pair With(double length) =>
            new(FirstRow, Count + 1, Sum + length, Math.Min(Least, length), Math.Max(Greatest, length));
    }

    private readonly record struct Difference(Edge First, int FirstRow, Edge Second, int SecondRow)
    {
        /// <summary>A zero beside a length stands for something else, and would halve the mean.</summary>
        public bool AreReadings => First.IsExact && Second.IsExact && First.Lower > 0 && Second.Lower > 0;

        public double Size => Math.Abs(First.Lower - Second.Lower);
    }
}
