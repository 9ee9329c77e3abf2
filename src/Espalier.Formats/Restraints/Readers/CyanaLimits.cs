using Espalier.Formats.Restraints.Drafts;
using Espalier.Proteins;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>A limit on the distance of one pair of atoms or more.</summary>
/// <param name="Place">Its first row.</param>
/// <param name="Pairs">The ends of each alternative.</param>
/// <param name="Value">The limit.</param>
/// <param name="Next">The number after it, which in CYANA is a weight.</param>
/// <param name="IsFromPeak">Whether a comment names its peak.</param>
internal sealed record Limit(Place Place, List<AtomQuery[][]> Pairs, double Value, double? Next, bool IsFromPeak)
{
    public string Key { get; } = string.Join(',', Pairs[0].Select(end => $"{end[0]}").Order(StringComparer.Ordinal));
}

/// <summary>
/// The limits in one section. CYANA tells upper from lower only by the extensions <c>.upl</c> and <c>.lol</c>, which
/// the archive's files have often lost. Then the rows must show it, or they are not used.
/// </summary>
internal sealed class CyanaLimits(Section section, SectionLists lists, List<Limit> limits)
{
    /// <summary>In ångströms: no NOE is limited to the first, and few lower limits reach the second.</summary>
    private const double Contact = 2, UsualUpper = 3.5;

    private static readonly Flaw Undecided = new("a limit that may be upper or lower; name the file .upl or .lol");

    private List<Limit> Limits => limits;

    public static bool IsProton(AtomQuery query) => query.Name is ['H' or 'Q' or 'M', ..];

    /// <summary>Adds the restraints of all sections to their lists.</summary>
    public static void DecideSides(IReadOnlyList<CyanaLimits> sections, List<string> warnings)
    {
        ILookup<string, double> values = sections.SelectMany(one => one.Limits).ToLookup(l => l.Key, l => l.Value);
        Dictionary<string, (double, double)> spans = values.ToDictionary(all => all.Key, all => (all.Min(), all.Max()));
        foreach (CyanaLimits one in sections.Where(one => one.Limits.Count > 0))
        {
            one.DecideSides(spans, warnings);
        }
    }

    private void DecideSides(Dictionary<string, (double Min, double Max)> spans, List<string> warnings)
    {
        string[] words = section.Name.ToLowerInvariant().Split('.', '_', '-');
        string? named = Array.FindLast(words, word => word is "upl" or "lol");
        if (named is not null)
        {
            limits.ForEach(limit => Add(limit, isUpper: named == "upl"));
        }
        else if (HasBothLimits())
        {
            limits.ForEach(limit => Add(limit, limit.Value, limit.Next, weight: 1));
            warnings.Add($"{limits[0].Place}: the two numbers of each row are taken as a lower and an upper limit");
        }
        else
        {
            SettleUnnamed(spans, warnings);
        }

        RenameOldGlycines();
    }

    /// <summary>AMBER's tables have the upper limit where CYANA has a weight, which seldom varies.</summary>
    private bool HasBothLimits() =>
        limits.TrueForAll(limit => limit.Next > limit.Value) && limits.DistinctBy(limit => limit.Next).Count() > 2;

    private void SettleUnnamed(Dictionary<string, (double Min, double Max)> spans, List<string> warnings)
    {
        double[] rest = [.. limits.Where(limit => !IsLower(limit)).Select(limit => limit.Value).Order()];
        double median = rest.ElementAtOrDefault(rest.Length / 2);
        bool areUpper = median >= UsualUpper || limits.Exists(limit => limit.IsFromPeak);
        int upper = 0;
        foreach (Limit limit in limits)
        {
            bool isUpper = !IsLower(limit) && (areUpper || limit.Value > spans[limit.Key].Min);
            upper += isUpper ? 1 : 0;
            if (isUpper || IsLower(limit))
            {
                Add(limit, isUpper);
            }
            else
            {
                lists.Of(RestraintKind.Distance).Add(limit.Place, Undecided);
            }
        }

        int lower = limits.Count - rest.Length;
        if (upper + lower > 0)
        {
            warnings.Add($"{section.Name} is not named .upl or .lol; by their values, {upper} of its limits are taken "
                + (lower > 0 ? $"as upper and {lower} as lower" : "as upper"));
        }

        // Two peaks may limit the same protons, but a bond is given twice only from both sides.
        bool IsLower(Limit limit) => !limit.IsFromPeak
            && limit.Value < spans[limit.Key].Max
            && (limit.Value <= Contact || limit.Pairs[0].Any(end => end[0].Name is ['N' or 'O' or 'S' or 'Z', ..]));
    }

    private void Add(Limit limit, bool isUpper) =>
        Add(limit, isUpper ? null : limit.Value, isUpper ? limit.Value : null, limit.Next ?? 1);

    private void Add(Limit limit, double? lower, double? upper, double weight) => lists.Of(RestraintKind.Distance)
        .Add(limit.Place, limit.Pairs.ConvertAll(ends => new DraftRow(ends, lower, upper, weight)));

    /// <summary>DYANA calls glycine's protons HA1 and HA2.</summary>
    private void RenameOldGlycines()
    {
        AtomQuery[][] ends =
        [
            .. limits.SelectMany(limit => limit.Pairs).SelectMany(pair => pair)
                .Where(end => end[0] is { ResidueName: "GLY", Name: "HA1" or "HA2" }),
        ];
        if (Array.Exists(ends, end => end[0].Name == "HA1"))
        {
            Array.ForEach(ends, end => end[0] = end[0] with { Name = end[0].Name == "HA1" ? "HA2" : "HA3" });
        }
    }
}
