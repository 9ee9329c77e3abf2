using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints.Drafts;

/// <summary>Gives a run of the restraints' residues other numbers, or another chain.</summary>
/// <param name="Chain">Their chain, or null for any.</param>
/// <param name="First">The number of the first.</param>
/// <param name="Last">That of the last.</param>
/// <param name="NewChain">Null to keep the chain.</param>
/// <param name="NewFirst">The number that the first gets.</param>
internal sealed record Renumbering(string? Chain, int First, int Last, string? NewChain, int NewFirst)
{
    /// <summary>Reads <c>101..180=B:1</c> or <c>A:1..80=5</c>; null if the text is neither.</summary>
    public static Renumbering? Parse(string text) =>
        text.Split('=') is [string from, string to]
        && Split(from) is (var chain, string range)
        && range.Split("..") is [_] or [_, _]
        && Numbers.TryParse(range.Split("..")[0], out int first)
        && Numbers.TryParse(range.Split("..")[^1], out int last)
        && first <= last
        && Split(to) is (var newChain, string number)
        && Numbers.TryParse(number, out int newFirst)
            ? new Renumbering(chain, first, last, newChain, newFirst)
            : null;

    /// <summary>Changes the restraints, links and sequence. The first that covers a residue counts.</summary>
    public static void Apply(IReadOnlyList<Renumbering> all, Draft draft)
    {
        if (all.Count == 0)
        {
            return;
        }

        draft.ChangeQueries(Change);
        for (int i = 0; i < draft.Sequence.Count; i++)
        {
            (string? chain, string code) = Move(draft.Sequence[i].Chain, draft.Sequence[i].Code);
            draft.Sequence[i] = draft.Sequence[i] with { Chain = chain!, Code = code };
        }

        AtomQuery Change(AtomQuery query)
        {
            // Both ends of one of XPLOR's ranges move.
            (string? Chain, string Code)[] ends =
                [.. (query.Code?.Split(':') ?? []).Select(end => Move(query.Chain, end))];
            return query with
            {
                Chain = ends.Length > 0 ? ends[0].Chain : query.Chain,
                Code = ends.Length > 0 ? string.Join(':', ends.Select(end => end.Code)) : null,
                Conditions = [.. query.Conditions.Select(one => one with { Others = [.. one.Others.Select(Change)] })],
            };
        }

        (string? Chain, string Code) Move(string? chain, string code) =>
            ResidueCode.Parse(code) is (int number, string insertion)
            && all.FirstOrDefault(one => one.Covers(chain, number)) is Renumbering found
                ? (found.NewChain ?? chain, $"{(long)number - found.First + found.NewFirst}{insertion}")
                : (chain, code);
    }

    private static (string? Chain, string Numbers) Split(string text) =>
        text.Split(':', 2) is [string chain, string rest] ? (chain, rest) : (null, text);

    private bool Covers(string? chain, int number) => (Chain ?? chain) == chain && number >= First && number <= Last;
}
