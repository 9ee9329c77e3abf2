namespace Espalier.Formats.Distances;

/// <summary>The account of how one file of distances is read: its layout, its columns, and what is left out.</summary>
internal sealed class Reading(string fileName, DistanceFileOptions options) : IOrigin
{
    public string Name { get; init; } = fileName;

    /// <summary>The file that errors name. For an MDfile it is the one that this names.</summary>
    private string FileName { get; } = fileName;

    public DistanceFileOptions Options => options;

    public string? Sheet { get; init; }

    /// <summary>The ids, where they are known before the distances and there are no lines to name a place by.</summary>
    public VertexIds? Ids { get; init; }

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
    public List<string> LeftOut { get; private set; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The account of an instance, or null if no reader made it.</summary>
    public static Reading? Of(Instance instance) => instance.Origin as Reading;

    /// <summary>This account, with what that of a file that goes with it leaves out.</summary>
    public Reading Beside(Reading other)
    {
        var both = (Reading)MemberwiseClone();
        both.LeftOut = [.. LeftOut, .. other.LeftOut];
        return both;
    }

    public void Describe(DistanceLayout layout, string description)
    {
        Layout = layout;
        Description = description;
    }

    /// <summary>An error at a line, or in the file as a whole for 0.</summary>
    public InputException Error(int line, string cause) => new(FileName, line, cause);

    /// <summary>A remark with its place, in the form that errors have.</summary>
    public void Warn(int line, string remark)
    {
        Warnings.Add(Error(line, remark).Message);
        options.OnWarning?.Invoke(Warnings[^1]);
    }

    /// <summary>Records that something is left out which the user may have meant to be read, and warns of it.</summary>
    public void LeaveOut(Tally tally, string noun, string why)
    {
        if (tally.Count > 0)
        {
            LeftOut.Add($"{Wording.Count(tally.Count, noun)} {why}");
            string place = tally is { Count: > 1, FirstLine: > 0 } ? ", of which this is the first" : "";
            Warn(tally.FirstLine, $"left out {LeftOut[^1]}{place}");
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
