namespace Espalier.Proteins.Chemistry;

/// <summary>Pairs the chains of two files that name them differently.</summary>
internal static class ChainMatch
{
    /// <summary>Our names to theirs, if they are as many and have none in common; otherwise nothing.</summary>
    public static Dictionary<string, string> ByOrder(IEnumerable<string> ours, IEnumerable<string> theirs)
    {
        string[] from = [.. ours.Distinct()], to = [.. theirs.Distinct()];
        return from.Length == to.Length && !from.Intersect(to).Any() ? from.Zip(to).ToDictionary() : [];
    }
}
