namespace Espalier.Formats.Distances;

/// <summary>The account of how one file of distances is read: its layout, its columns, and what is left out.</summary>
internal sealed class Reading(string fileName, DistanceFileOptions options)
{
    public DistanceFileOptions Options => options;

    public string? Sheet { get; init; }

    public DistanceLayout Layout { get; private set; }

    /// <summary>The layout in words, as in "a lower triangle with labels".</summary>
    public string Description { get; private set; } = "";

    /// <summary>For a list, what each column holds, and its name if there is a header.</summary>
    public List<(Column Role, string? Name)> Columns { get; } = [];

    /// <summary>The one of <see cref="Columns"/> that weights a best fit, if any.</summary>
    public int? WeightingColumn { get; set; }

    /// <summary>The unit of length, if the file names one.</summary>
    public string? Unit { get; set; }

    /// <summary>What the file has and the instance has not, as in "the column 'quality'".</summary>
    public List<string> LeftOut { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>A number with its noun, as in "1 row" and "1,200 rows".</summary>
    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public void Describe(DistanceLayout layout, string description)
    {
        Layout = layout;
        Description = description;
    }

    /// <summary>An error at a line, or in the file as a whole for 0.</summary>
    public InputException Error(int line, string cause) => new(fileName, line, cause);

    /// <summary>A remark with its place, in the form that errors have.</summary>
    public void Warn(int line, string remark) => Warn(Error(line, remark));

    /// <summary>A remark on this file or on one that goes with it.</summary>
    public void Warn(InputException remark)
    {
        Warnings.Add(remark.Message);
        options.OnWarning?.Invoke(remark.Message);
    }

    /// <summary>Records that something is left out which the user may have meant to be read, and warns of it.</summary>
    public void LeaveOut(Tally tally, string noun, string why)
    {
        if (tally.Count > 0)
        {
            LeftOut.Add($"{Count(tally.Count, noun)} {why}");
            Warn(tally.FirstLine, $"left out {LeftOut[^1]}{(tally.Count > 1 ? ", of which this is the first" : "")}");
        }
    }
}

/// <summary>How often something was met, and where first.</summary>
internal record struct Tally(long Count, int FirstLine)
{
    public void Add(int line)
    {
        if (Count++ == 0)
        {
            FirstLine = line;
        }
    }
}
