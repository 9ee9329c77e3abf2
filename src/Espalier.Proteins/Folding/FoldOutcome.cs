namespace Espalier.Proteins.Folding;

/// <summary>What some of a job's attempts came to, before they are ranked and measured.</summary>
/// <param name="Status">Why they ended.</param>
/// <param name="Attempts">How many were finished.</param>
/// <param name="Best">As many of the best as the job keeps, best first.</param>
internal sealed record FoldOutcome(FoldStatus Status, int Attempts, IReadOnlyList<FoldedAttempt> Best)
{
    /// <summary>For a merge that lacks some shards, which those are, in words.</summary>
    public string? Shortfall { get; init; }

    /// <summary>
    /// The outcome of all parts together, which is what one run of all their attempts would have given.
    /// </summary>
    public static FoldOutcome Join(IReadOnlyCollection<FoldOutcome> parts, int models) => new(
        parts.Max(part => part.Status),
        parts.Sum(part => part.Attempts),
        [.. parts.SelectMany(part => part.Best).OrderBy(c => c.Target).ThenBy(c => c.Attempt).Take(models)]);
}
