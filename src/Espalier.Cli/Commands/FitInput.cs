using System.CommandLine;
using System.Globalization;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Commands;

/// <summary><c>--best-fit</c>, and the options that go only with it.</summary>
internal sealed class FitInput
{
    private readonly Option<bool> bestFit =
        CommonOptions.Flag("--best-fit", "Fit noisy distances by robust least squares, and list the likely outliers.");

    private readonly Option<bool> keepOutliers = CommonOptions.Flag(
        "--keep-outliers", "With --best-fit: plain weighted least squares. Outliers are listed, and stay in.");

    private readonly Option<bool> uncertainty = CommonOptions.Flag(
        "--uncertainty", "With --best-fit: add the standard deviation of each coordinate to the CSV.");

    private readonly Option<string[]> bound = new("--bound")
    {
        Description = "With --best-fit: keep all but the anchors in a range, as in z=0:2.5 or z=0:. May be repeated.",
        HelpName = "AXIS=MIN:MAX",
    };

    public Option[] Options => [bestFit, keepOutliers, uncertainty, bound];

    public bool IsAsked(ParseResult arguments) => arguments.GetValue(bestFit);

    /// <summary>Refuses what is faulty whatever the files hold.</summary>
    public void Check(ParseResult arguments)
    {
        Option? given = Array.Find(Options, option => arguments.GetResult(option) is { Implicit: false });
        if (given is not null && !IsAsked(arguments))
        {
            throw new UsageException($"{given.Name} needs --best-fit");
        }

        _ = Bounds(arguments, Limits.MaxDimension);
    }

    public SolverOptions Apply(ParseResult arguments, SolverOptions options, int dimension) => options with
    {
        BestFit = IsAsked(arguments),
        KeepsOutliers = arguments.GetValue(keepOutliers),
        WantsUncertainty = arguments.GetValue(uncertainty),
        Bounds = Bounds(arguments, dimension),
    };

    private static AxisBound Parse(string text)
    {
        if (text.Split('=', StringSplitOptions.TrimEntries) is [string name, string range]
            && AxisOf(name.ToLowerInvariant()) is int axis
            && range.Split(':', StringSplitOptions.TrimEntries) is [string low, string high] and not ["", ""]
            && EndOf(low, double.NegativeInfinity) is double min
            && EndOf(high, double.PositiveInfinity) is double max)
        {
            return new AxisBound(axis, min, max);
        }

        throw new UsageException($"--bound takes AXIS=MIN:MAX, such as z=0:2.5, x=0: or x4=:10, not '{text}'");
    }

    private static int? AxisOf(string name) => name switch
    {
        "x" => 0,
        "y" => 1,
        "z" => 2,
        ['x', .. string digits] when int.TryParse(digits, out int number) && number > 0 => number - 1,
        _ => null,
    };

    private static double? EndOf(string text, double open) =>
        text.Length == 0 ? open
        : double.TryParse(text, NumberStyles.Float, null, out double value) && Math.Abs(value) <= Limits.MaxLength
            ? value
        : null;

    /// <summary>For each axis that has any, the range that all of its bounds allow.</summary>
    private AxisBound[] Bounds(ParseResult arguments, int dimension)
    {
        List<AxisBound> bounds = [];
        foreach (string text in arguments.GetValue(bound) ?? [])
        {
            AxisBound next = Parse(text);
            if (next.Axis >= dimension)
            {
                throw new UsageException($"--bound {text} is on an axis beyond the dimension, {dimension}");
            }

            int earlier = bounds.FindIndex(other => other.Axis == next.Axis);
            if (earlier >= 0)
            {
                (_, double min, double max) = bounds[earlier];
                next = next with { Min = Math.Max(min, next.Min), Max = Math.Min(max, next.Max) };
                bounds.RemoveAt(earlier);
            }

            if (next.Min > next.Max)
            {
                throw new UsageException($"--bound {text} leaves no room: {next.Min} is above {next.Max}");
            }

            bounds.Add(next);
        }

        return [.. bounds];
    }
}
