namespace Espalier.Formats.Distances;

/// <summary>
/// Tells the slightly negative ranges that a radio gives beside an anchor from numbers that stand for "unknown".
/// </summary>
internal sealed class NegativeReadings(Reading reading)
{
    public const string WayOut = "if it means unknown, write NaN or leave the cell empty";

    /// <summary>Of the usual distance. Noise as large as this would leave nothing to fit.</summary>
    private const double MaxShare = 0.5;

    private (double Length, int Line) lowest;
    private (double Length, int Line) firstCode;
    private long count;
    private long codes;

    public void Add(double length, int line)
    {
        count++;
        if (length < lowest.Length)
        {
            lowest = (length, line);
        }

        if (length is -1 or -9 or -99 or -999 or -9999 or -99999 && codes++ == 0)
        {
            firstCode = (length, line);
        }
    }

    /// <summary>Refuses the file unless its negative numbers are noise about zero.</summary>
    public void Check(double usualLength)
    {
        if (2 * codes > count)
        {
            throw reading.Error(
                firstCode.Line, $"a negative distance: {firstCode.Length} is more like a code than a range; {WayOut}");
        }

        if (-lowest.Length > MaxShare * usualLength)
        {
            throw reading.Error(
                lowest.Line,
                $"a negative distance: {lowest.Length} is too far below 0 to be noise, where the usual distance is "
                    + $"{usualLength:G4}; {WayOut}");
        }
    }
}
