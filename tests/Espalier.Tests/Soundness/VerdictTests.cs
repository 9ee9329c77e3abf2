using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Tests.Soundness;

public class VerdictTests
{
    private static readonly Dictionary<string, SolverOptions> Questions = new()
    {
        ["one"] = new(),
        ["five"] = new() { Limit = 5 },
        ["all"] = new() { Limit = null },
        ["count"] = new() { Limit = null, CountOnly = true },
        ["sample"] = new() { Limit = 5, Sample = 5 },
        ["part"] = new() { Limit = null, Shard = new Shard(1, 3) },
    };

    [Theory]
    [InlineData("all", "Exhausted", 4, "", "Solved complete: Found 4 solutions; there are no others.")]
    [InlineData("five", "Exhausted", 4, "", "Solved complete: Found 4 solutions; there are no others.")]
    [InlineData("sample", "Exhausted", 4, "", "Solved complete: Found 4 solutions; there are no others.")]
    [InlineData("count", "Exhausted", 1024, "", "Solved complete: Counted 1,024 solutions.")]
    [InlineData("part", "Exhausted", 4, "", "Solved complete: Part 1/3 has 4 solutions.")]
    [InlineData("one", "Satisfied", 1, "doubt blur", "Solved: Found 1 solution.")]
    [InlineData("five", "Satisfied", 5, "doubt", "Solved: Found 5 solutions; there may be more.")]
    [InlineData("sample", "Satisfied", 5, "", "Solved: Found 5 solutions; there may be more.")]
    [InlineData("sample", "Satisfied", 5, "doubt",
        "Undecided: Found 5 solutions, but there may be more. Some branches")]
    [InlineData("all", "Exhausted", 4, "doubt", "Undecided: Found 4 solutions, but there may be more. Some branches")]
    [InlineData("count", "Exhausted", 4, "blur", "Undecided: Counted 4 solutions, but there may be more. Some points")]
    [InlineData("part", "Exhausted", 4, "doubt", "Undecided: Part 1/3 has 4 solutions, but there may be more.")]
    [InlineData("all", "Reflected", 8, "", "Undecided: Found 8 solutions, but there may be more. These are the")]
    [InlineData("five", "GaveUp", 2, "remark", "Undecided: Found 2 solutions, but there may be more. Remark.")]
    [InlineData("one", "Exhausted", 0, "obstacle",
        "Infeasible complete: A complete search found no solution. Obstacle.")]
    [InlineData("all", "Exhausted", 0, "blur", "Infeasible complete: A complete search found no solution.")]
    [InlineData("one", "Exhausted", 0, "doubt", "Undecided: No solution was found, but there may be one.")]
    [InlineData("count", "Exhausted", 0, "left", "Undecided: No solution meets this tolerance, but there may be one")]
    [InlineData("one", "GaveUp", 0, "remark", "Undecided: No solution was found, but there may be one. Remark.")]
    [InlineData("one", "GaveUp", 0, "doubt contradiction", "Infeasible complete: Contradiction.")]
    [InlineData("part", "Exhausted", 0, "", "Undecided complete: Part 1/3 has no solution.")]
    [InlineData("part", "Exhausted", 0, "doubt", "Undecided: Part 1/3 found no solution.")]
    [InlineData("part", "Exhausted", 0, "contradiction", "Infeasible complete: Contradiction.")]
    [InlineData("all", "Declined", 0, "remark", "Undecided: Remark.")]
    [InlineData("all", "Declined", 0, "remark contradiction", "Infeasible complete: Contradiction.")]
    [InlineData("one", "Fitted", 1, "", "Fitted: These coordinates are the best fit found")]
    [InlineData("all", "OutputFull", 9, "remark", "Undecided: Stopped at 9 solutions; there may be more. Remark.")]
    [InlineData("all", "OutOfTime", 3, "", "Undecided: The time limit was reached after 3 solutions; there may be")]
    [InlineData("one", "OutOfTime", 0, "", "Undecided: The time limit was reached after 0 solutions")]
    [InlineData("all", "Interrupted", 1, "", "Interrupted: Interrupted after 1 solution; there may be more.")]
    public void FollowsFromTheFacts(string question, string ending, int solutions, string facts, string expected)
    {
        var report = new SearchReport(Enum.Parse<Ending>(ending))
        {
            Solutions = solutions,
            Doubts = facts.Contains("doubt") ? 1 : 0,
            IsBlurred = facts.Contains("blur"),
            HasToleranceLeft = facts.Contains("left"),
            Obstacle = facts.Contains("obstacle") ? new Obstacle(1, 1, "Obstacle.") : null,
            Contradiction = facts.Contains("contradiction") ? new Contradiction("Contradiction.", []) : null,
            Remark = facts.Contains("remark") ? "Remark." : null,
        };

        Verdict verdict = Verdict.Of(Questions[question], report);

        Assert.StartsWith(expected, $"{verdict.Status}{(verdict.IsComplete ? " complete" : "")}: {verdict.Message}");
    }

    [Fact]
    public void ReportsAddUpToTheWeakestClaimAndTheDeepestObstacle()
    {
        var sure = new SearchReport(Ending.Exhausted)
        {
            Solutions = 2,
            Obstacle = new(3, 0.1, "Shallow."),
            NodesPerLevel = [1, 2],
        };
        var unsure = new SearchReport(Ending.GaveUp)
        {
            Solutions = 3,
            Doubts = 1,
            IsBlurred = true,
            Obstacle = new(4, 0.5, "Deep."),
            NodesPerLevel = [0, 5],
        };

        Assert.True((sure + sure).IsExhaustive);
        Assert.All([sure + unsure, unsure + sure], sum =>
        {
            Assert.Equal((Ending.GaveUp, 5, 1, true), (sum.Ending, (int)sum.Solutions, sum.Doubts, sum.IsBlurred));
            Assert.Equal("Deep.", sum.Obstacle!.Description);
            Assert.Equal([1, 7], sum.NodesPerLevel);
        });
    }
}
