using System.Globalization;
using System.Text.Json.Nodes;
using Espalier.Formats;
using Espalier.Reports;
using Espalier.Theory;

namespace Espalier.Tests.Library;

public sealed class SummaryTests : IDisposable
{
    private const string Survey =
        "from,to,range,note\nA,B,3.01,\nA,C,4.02,\nB,C,4.99,\nA,D,5.01,\nB,D,3.98,\nC,D,3.02,wet\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void AProgramGetsTheJsonOfTheCommand()
    {
        string survey = box.Write("s.csv", Survey), start = box.Write("a.csv", "id,x,y\nA,0,0\nB,,0\nZ,9,9\n");
        var reading = new DistanceFileOptions { Dimension = 2, IsForFit = true };
        Instance instance = DistanceFile.Read(survey, reading);
        var options = new SolverOptions
        {
            BestFit = true,
            WantsUncertainty = true,
            Anchors = AnchorFile.Read(start, instance, reading),
            Bounds = [new AxisBound(1, 0, double.PositiveInfinity)],
        };

        var summary = Summary.Of(Solver.Solve(instance, options));

        Run run = Sandbox.Espalier(
            "solve", survey, "--dim", 2, "--best-fit", "--uncertainty", "--start", start, "--bound", "y=0:", "--json");
        Assert.Equal(WithoutTime(run.Output), WithoutTime(summary.ToJson()));
        Assert.Contains("1 anchor with no distance", summary.ToString());
        Assert.Contains("'note' is not used", summary.Warnings[0]);
        Assert.Contains("no distance to 'Z'", summary.Warnings[1]);
    }

    [Fact]
    public void TheCallersCultureChangesNoNumber()
    {
        Instance instance = DistanceFile.Read(box.Write("s.csv", Survey), new() { Dimension = 2 });
        var summary = Summary.Of(Solver.Solve(instance, new SolverOptions { BestFit = true, IsForReport = true }));
        string[] expected = [summary.ToString(), summary.ToJson(), summary.ToHtml()];
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";

        CultureInfo.CurrentCulture = comma;
        try
        {
            Assert.Equal(expected, (string[])[summary.ToString(), summary.ToJson(), summary.ToHtml()]);
            Assert.Same(comma, CultureInfo.CurrentCulture);
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }

    [Fact]
    public void OnlyAResultThatIsForAReportStepsThroughItsSolutions()
    {
        var line = new Instance(2, 4, [new(0, 1, 3), new(0, 2, 4), new(1, 2, 5), new(1, 3, 6), new(2, 3, 7)]);
        var all = new SolverOptions { Limit = null };

        Assert.DoesNotContain("Solution 4", Summary.Of(Solver.Solve(line, all)).ToHtml());
        Assert.Contains("Solution 4", Summary.Of(Solver.Solve(line, all with { IsForReport = true })).ToHtml());
        Assert.Contains("<title>a &lt; b", Summary.Of(Analysis.Of(line)).ToHtml(new() { Title = "a < b" }));
    }

    [Fact]
    public void WhatOnlyAFitHasIsRefusedElsewhere()
    {
        var pair = new Instance(2, 2, [new(0, 1, 3)]);
        SolverOptions[] faulty =
        [
            new() { WantsUncertainty = true },
            new() { Anchors = [new Anchor(0, [0, double.NaN])] },
            new() { BestFit = true, Anchors = [new Anchor(2, [0, double.NaN])] },
            new() { BestFit = true, Bounds = [new(0, 0, 1), new(0, 0, 2)] },
            new() { BestFit = true, Bounds = [new(0, double.NaN, 1)] },
        ];

        Assert.All(faulty, options => Assert.Throws<ArgumentException>(() => Solver.Solve(pair, options)));
    }

    private static string WithoutTime(string json)
    {
        JsonObject summary = JsonNode.Parse(json)!.AsObject();
        summary.Remove("seconds");
        return summary.ToJsonString();
    }
}
