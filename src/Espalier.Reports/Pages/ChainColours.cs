namespace Espalier.Reports.Pages;

/// <summary>From blue at the start of a chain, through teal and green, to gold at its end, in either theme.</summary>
internal static class ChainColours
{
    public const string Meaning = "Colour runs from blue at the start to gold at the end.";

    private const int Shades = 64;

    private static readonly int[][] Stops = [[56, 110, 220], [24, 170, 190], [84, 190, 110], [232, 190, 50]];

    public static IEnumerable<string> Palette => Enumerable.Range(0, Shades).Select(i => At((double)i / Shades));

    /// <summary>The colour, as CSS, at a share of the way that is at least 0 and below 1.</summary>
    public static string At(double share)
    {
        double place = share * (Stops.Length - 1);
        int stop = (int)place;
        IEnumerable<int> channels =
            Stops[stop].Zip(Stops[stop + 1], (from, to) => (int)double.Lerp(from, to, place - stop));
        return "#" + string.Concat(channels.Select(channel => $"{channel:x2}"));
    }
}
