using System.Text.Json;
using Espalier.Numerics;
using static Espalier.Tests.Measured.Measurements;

namespace Espalier.Tests.Search;

/// <summary>The groups of vertices that have another place.</summary>
public sealed class AmbiguityTests
{
    /// <summary>A braced hexagon 0–5, a braced flap 6–8 on its side {0, 1}, and a point 9 on its side {3, 4}.</summary>
    private static readonly (int U, int V)[] Flaps =
    [
        .. Planted.Pairs(6), (0, 6), (1, 6), (0, 7), (1, 7), (6, 7), (0, 8), (6, 8), (7, 8), (3, 9), (4, 9),
    ];

    private static readonly Embedding Map = Planted.Cloud(10, 2, new SeededRandom(1));

    [Theory]
    [InlineData(SolverMethod.Auto, 15)]
    [InlineData(SolverMethod.BranchAndPrune, 15)]
    [InlineData(SolverMethod.Auto, 3)]
    public void TheSmallerSideOfEachHingeIsNamed(SolverMethod method, int decimals)
    {
        SolveResult result = Solver.Solve(Planted.Of(Map, Flaps).Rounded(decimals), new() { Method = method });

        Assert.Equal(["6 7 8", "9"], Names(result));
    }

    [Fact]
    public void AnchorsStandStill()
    {
        Anchor[] anchors = [.. Enumerable.Range(6, 3).Select(v => new Anchor(v, Map[v].ToArray()))];

        SolveResult result = Solver.Solve(Planted.Of(Map, Flaps), new SolverOptions { Anchors = anchors });

        Assert.Equal(["2 3 4 5 9", "9"], Names(result));
    }

    [Theory]
    [InlineData(0, "")]
    [InlineData(2, "2 3 4 5 6 7 8 9")]
    [InlineData(3, "")]
    public void TheMirrorImageOfTheWholeCountsOnlyWithAnchorsThatAllowIt(int anchors, string expected)
    {
        var options = new SolverOptions { Anchors = Anchors(Map, anchors) };

        SolveResult result = Solver.Solve(Planted.Of(Map, Planted.Pairs(10)), options);

        Assert.Equal(expected, string.Join(';', Names(result)));
    }

    [Theory]
    [InlineData(15)]
    [InlineData(3)]
    public void TagsUnderCoplanarAnchorsEachHaveAnotherPlace(int decimals)
    {
        var truth = new Embedding(3, [0, 0, 3, 9, 0, 3, 0, 7, 3, 8, 8, 3, 2.1, 3.3, 1.2, 5.4, 1.7, 0.6]);
        Instance instance = Planted.Of(truth, Planted.Pairs(6).Where(pair => pair is { U: < 4, V: >= 4 }));

        SolveResult result =
            Solver.Solve(instance.Rounded(decimals), new SolverOptions { Anchors = Anchors(truth, 4) });

        Assert.Equal([4, 5], result.Ambiguous.SelectMany(group => group.Vertices).Distinct().Order());
        Assert.Contains("4", Names(result));
    }

    [Fact]
    public void EachGroupMovesAloneInSomeOtherSolution() => Branched.UpTo(9).Holds(60, recipe =>
    {
        (_, Instance given, int log2Solutions) = recipe.Plant();
        Instance instance = recipe.Shuffle(given);

        (SolveResult result, List<Embedding> all) = Planted.Solve(instance, new SolverOptions { Limit = null });

        Assert.Equal(log2Solutions - 1, result.Ambiguous.Count);
        Assert.All(result.Ambiguous, group => Assert.Contains(all, other => Moves(group, all[0], other)));
    });

    [Fact]
    public void ALongGroupIsCutButCounted()
    {
        Embedding truth = Planted.Chain(400, new SeededRandom(2));
        IEnumerable<(int, int)> braces = Enumerable.Range(4, 396).Where(v => v != 250).Select(v => (v - 4, v));

        AmbiguousGroup group = Assert.Single(Solver.Solve(Planted.Dmdgp(truth, braces)).Ambiguous);

        Assert.Equal(150, group.Count);
        Assert.Equal(Enumerable.Range(250, 100), group.Vertices);
    }

    [Fact]
    public void TheSummaryHasThemInWordsAndAsJsonAlsoAfterAMerge()
    {
        using var box = new Sandbox();
        box.Write("flaps.txt", Planted.Of(Map, Flaps).ToList());
        box.Run("solve @flaps.txt --dim 2 --all --shard 0/2 -o @0.csv");
        box.Run("solve @flaps.txt --dim 2 --all --shard 1/2 -o @1.csv");

        string words = box.Run("solve @flaps.txt --dim 2").Error;
        JsonElement json = box.Run("merge @0.csv @1.csv -o @all.csv --json").Json.GetProperty("ambiguous");

        Assert.Contains("ambiguous: vertex 10 has another place that fits", words);
        Assert.Contains("ambiguous: vertices 7, 8 and 9 can move together", words);
        Assert.Equal([1, 3], json.EnumerateArray().Select(group => group.GetProperty("count").GetInt32()).Order());
    }

    private static IEnumerable<string> Names(SolveResult result) =>
        result.Ambiguous.Select(group => string.Join(' ', group.Vertices)).Order();

    /// <summary>Whether some distances differ, and all of those are between the group and the rest.</summary>
    private static bool Moves(AmbiguousGroup group, Embedding one, Embedding other)
    {
        (int U, int V)[] changed =
        [
            .. Planted.Pairs(one.VertexCount)
                .Where(pair => Math.Abs(one.Distance(pair.U, pair.V) - other.Distance(pair.U, pair.V)) > 1e-7),
        ];
        return changed.Length > 0
            && changed.All(pair => group.Vertices.Contains(pair.U) != group.Vertices.Contains(pair.V));
    }
}
