using Espalier.Formats.Distances;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>Reads given positions: the first solution of a table, some of whose points may have no distance.</summary>
internal static class AnchorReader
{
    private const int MaxNamed = 10;

    /// <summary>Reads the anchors of an instance. Warnings join those of the <paramref name="distances"/>.</summary>
    public static GivenPositions Read(string path, string? sheet, Instance instance, Reading distances)
    {
        using var source = TextSource.Open(path, sheet, distances.Options.Cancellation);
        return Read(source, instance, distances);
    }

    public static GivenPositions Read(TextSource source, Instance instance, Reading distances)
    {
        DecimalMark mark = distances.Options.DecimalMark;
        TableReader table = CoordinateCsvReader.TableOf(source, instance);
        var reader = new CoordinateCsvReader(table, instance, mark)
        {
            TakesUnknown = distances.Options.IsForFit,
            AdviceOnEmpty = "; to hold only the other coordinates of this point, use --best-fit",
        };
        if (reader.Unit is string unit && distances.Unit is string other && unit != other)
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
            distances.LeftOut.Add($"{Reading.Count(unheard.Count, "anchor")} with no distance");
            distances.Warn(source.Error(unheard[0].Line, $"there is no distance to {names}; left out"));
        }

        // The distances between anchors join the instance, and so have its limit.
        double maxCoordinate = Limits.MaxLength / (2 * instance.Dimension);
        int far = anchors.FindIndex(anchor => anchor.Position.Any(value => Math.Abs(value) > maxCoordinate));
        return far < 0
            ? GivenPositions.Of(anchors)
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
