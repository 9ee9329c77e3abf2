using Espalier.Formats.Distances;
using Espalier.Formats.Solutions;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats;

/// <summary>Reads given positions: the first solution of a table, some of whose points may have no distance.</summary>
public static class AnchorFile
{
    private const int MaxNamed = 10;

    /// <summary>Reads a file with a header such as <c>id,x,y</c>.</summary>
    /// <param name="path">The file.</param>
    /// <param name="instance">The distances, whose ids the file uses.</param>
    /// <param name="options">The sheet, the decimal mark, and whether an empty cell is left to a best fit.</param>
    /// <exception cref="InputException">The file cannot be read, or is not for this instance.</exception>
    public static IReadOnlyList<Anchor> Read(string path, Instance instance, DistanceFileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        options ??= new DistanceFileOptions();
        using var source = TextSource.Open(path, options.Sheet, options.Cancellation);
        return Read(source, instance, options);
    }

    /// <summary>Reads a stream, which stays open. Messages call it by <paramref name="name"/>.</summary>
    /// <exception cref="InputException">The stream cannot be read, or is not for this instance.</exception>
    public static IReadOnlyList<Anchor> Read(
        Stream stream, string name, Instance instance, DistanceFileOptions? options = null)
    {
        options ??= new DistanceFileOptions();
        using var source = TextSource.Over(stream, name, options.Sheet, options.Cancellation);
        return Read(source, instance, options);
    }

    internal static AnchorList Read(TextSource source, Instance instance, DistanceFileOptions options)
    {
        ArgumentNullException.ThrowIfNull(instance);
        var reading = new Reading(source.Name, options);
        TableReader table = CoordinateCsvReader.TableOf(source, instance);
        var reader = new CoordinateCsvReader(table, instance, options.DecimalMark)
        {
            TakesUnknown = options.IsForFit,
            AdviceOnEmpty = "; to hold only the other coordinates of this point, use --best-fit",
        };
        if (reader.Unit is string unit && Reading.Of(instance)?.Unit is string other && unit != other)
        {
            throw source.Error(0, $"the positions are in {unit}, but the distances are in {other}; use one unit");
        }

        List<(string Id, int Line)> unheard = [];
        (List<Anchor> anchors, List<int> lines) = reader.ReadFirst(id => unheard.Add((id, table.Line)));
        if (unheard.Count > 0)
        {
            CheckUnheard(unheard, anchors.Count, instance, source);
            string names = string.Join(", ", unheard.Take(MaxNamed).Select(anchor => $"'{anchor.Id}'"))
                + (unheard.Count > MaxNamed ? $" and {unheard.Count - MaxNamed:N0} more" : "");
            reading.LeftOut.Add($"{Wording.Count(unheard.Count, "anchor")} with no distance");
            reading.Warn(unheard[0].Line, $"there is no distance to {names}; left out");
        }

        // The distances between anchors join the instance, and so have its limit.
        double maxCoordinate = Limits.MaxLength / (2 * instance.Dimension);
        int far = anchors.FindIndex(anchor => anchor.Position.Any(value => Math.Abs(value) > maxCoordinate));
        return far < 0
            ? new AnchorList(anchors, reading)
            : throw source.Error(lines[far], $"a given position is beyond the limit of {maxCoordinate:0.#e0}");
    }

    /// <summary>An anchor that is only spelled in another way must not be lost.</summary>
    private static void CheckUnheard(
        List<(string Id, int Line)> unheard, int heard, Instance instance, TextSource source)
    {
        ILookup<string, string> spellings = instance.Ids.ToLookup(Plain);
        foreach ((string id, int line) in unheard)
        {
            if (spellings[Plain(id)].FirstOrDefault() is string similar)
            {
                throw source.Error(line, $"the distances have no vertex '{id}', but '{similar}'; spell them alike");
            }
        }

        if (heard == 0)
        {
            throw source.Error(
                unheard[0].Line, $"the distances have no vertex '{unheard[0].Id}', nor any other of these");
        }
    }

    /// <summary>A name without its case, its punctuation, and the zeros that pad its numbers.</summary>
    private static string Plain(string id) => string.Join(' ', HeaderNames.SplitWords(id)
        .Select(word => word.TrimStart('0') is { Length: > 0 } trimmed ? trimmed : "0"));
}
