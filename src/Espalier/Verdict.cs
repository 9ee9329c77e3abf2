using System.Numerics;
using Espalier.Runs;

namespace Espalier;

/// <summary>
/// What a search has shown. Every claim that a user is given is made here, from a report's facts alone.
/// </summary>
/// <param name="Status">Whether the question was answered, and how.</param>
/// <param name="IsComplete">Whether no solution can be missing; for a shard, none of its part.</param>
/// <param name="Message">The same in words.</param>
internal sealed record Verdict(SolveStatus Status, bool IsComplete, string Message)
{
    private const string MayBeMore = "there may be more";

    /// <summary>Judges the report of a run, of one shard, or of all shards added up.</summary>
    public static Verdict Of(SolverOptions asked, SearchReport report)
    {
        string solutions = Solutions(report.Solutions);
        return report switch
        {
            { Ending: Ending.Interrupted } =>
                new(SolveStatus.Interrupted, false, $"Interrupted after {solutions}; {MayBeMore}."),
            { Ending: Ending.OutOfTime } => Undecided($"The time limit was reached after {solutions}; {MayBeMore}."),
            { Ending: Ending.OutputFull } => Undecided($"Stopped at {solutions}; {MayBeMore}.", report.Remark),
            { Ending: Ending.Fitted } => new(
                SolveStatus.Fitted,
                false,
                Join(
                    "These coordinates are the best fit found, and need not meet the distances.",
                    report.Ambiguous.Count > 0 ? "Some points are ambiguous: a mirror image of them fits too." : null)),
            { Solutions.IsZero: true } => OfNone(asked, report).Beside(report.HigherDimension),
            _ => OfSome(asked, report),
        };
    }

    private static Verdict OfNone(SolverOptions asked, SearchReport report)
    {
        string? obstacle = report.Obstacle?.Description;
        bool isPart = asked.Shard.Count > 1;
        if (report.IsExhaustive && !isPart && !report.HasToleranceLeft)
        {
            string message = Join("A complete search found no solution.", obstacle, report.Contradiction?.Sentence);
            return new Verdict(SolveStatus.Infeasible, true, message);
        }

        if (report.Contradiction is not null)
        {
            return new Verdict(SolveStatus.Infeasible, true, Join(report.Contradiction.Sentence, obstacle));
        }

        if (report.IsExhaustive)
        {
            return isPart
                ? new Verdict(SolveStatus.Undecided, true, Join($"Part {asked.Shard} has no solution.", obstacle))
                : Undecided("No solution meets this tolerance, but there may be one at a wider one.", obstacle);
        }

        if (report.Ending == Ending.Declined)
        {
            return Undecided(report.Remark);
        }

        return isPart
            ? Undecided($"Part {asked.Shard} found no solution.", report.Remark, obstacle)
            : Undecided("No solution was found, but there may be one.", report.Remark, obstacle);
    }

    private static Verdict OfSome(SolverOptions asked, SearchReport report)
    {
        string solutions = Solutions(report.Solutions);
        string found = asked.CountOnly ? $"Counted {solutions}" : $"Found {solutions}";
        if (asked.Shard.Count > 1)
        {
            found = $"Part {asked.Shard} has {solutions}";
        }

        if (report.IsExhaustive && !report.IsBlurred)
        {
            bool isWholeList = !asked.CountOnly && asked.Shard.Count == 1;
            return new Verdict(SolveStatus.Solved, true, isWholeList ? $"{found}; there are no others." : $"{found}.");
        }

        // A sample is uniform only if it was drawn from all solutions.
        string? cause = CauseOfDoubt(report);
        if (report.Ending == Ending.Satisfied && (asked.Sample is null || cause is null))
        {
            string message = asked is { Limit: 1, Sample: null } ? $"{found}." : $"{found}; {MayBeMore}.";
            return new Verdict(SolveStatus.Solved, false, Join(message, report.Remark));
        }

        return Undecided($"{found}, but {MayBeMore}.", report.Remark ?? cause);
    }

    private Verdict Beside(int? higherDimension) => higherDimension is int dimension
        ? this with { Message = Join(Message, $"All the distances can be met in {dimension} dimensions.") }
        : this;

    private static string? CauseOfDoubt(SearchReport report) => report switch
    {
        { Ending: Ending.Reflected } => "These are the reflections of one, which a heuristic search found.",
        { IsBlurred: true } =>
            "Some points are so nearly flat or so close that the tolerance does not hold the solutions apart.",
        { Doubts: > 0 } or { Ending: Ending.GaveUp } =>
            "Some branches could be neither solved nor ruled out at this tolerance.",
        _ => null,
    };

    private static Verdict Undecided(params string?[] sentences) => new(SolveStatus.Undecided, false, Join(sentences));

    private static string Join(params string?[] sentences) => string.Join(' ', sentences.OfType<string>());

    private static string Solutions(BigInteger count)
    {
        if (count < 1_000_000_000_000_000)
        {
            return count.IsOne ? "1 solution" : $"{(long)count:N0} solutions";
        }

        return count.IsPowerOfTwo
            ? $"2^{BigInteger.Log2(count)} solutions"
            : $"about 2^{BigInteger.Log(count, 2):0.0} solutions";
    }
}
