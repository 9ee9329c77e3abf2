using System.CommandLine;
using Espalier.Formats;
using Espalier.Numerics;
using Espalier.Theory;

namespace Espalier.Benchmarks;

/// <summary>Real backbones one step away from the paper's: renumbered, or rounded.</summary>
internal sealed class BackboneBenchmark : Benchmark
{
    private const int MaxStep = 36, Runs = 5;

    private readonly Argument<string[]> structures = new("STRUCTURE") { Description = "Files of one unbroken chain." };

    public BackboneBenchmark()
        : base("backbones", "Solve backbones in a shuffled order, and with rounded distances.") =>
        Arguments.Add(structures);

    protected override void Run(ParseResult arguments)
    {
        string[] paths = arguments.GetRequiredValue(structures);
        PrintHeader("Cutoff, Å", "Backbones", "Most at once", "Shuffled ÷ own order: median", "Worst");
        foreach (double cutoff in (double[])[5, 4.5, 4.25, 4])
        {
            var runs = Backbones(paths, cutoff, []).Select(one => (one.Step, Ratio: RatioOf(one.Instance))).ToList();
            double[] ratios = [.. runs.Select(run => run.Ratio)];
            PrintRow(cutoff, runs.Count, runs.Max(run => run.Step), $"{Median(ratios):0.00}", $"{ratios.Max():0.00}");
        }

        Console.WriteLine();
        PrintHeader("Cutoff, Å", "Decimals", "Solved", "Median, s", "Worst, s", "Peak MB");
        foreach ((double cutoff, int decimals) in ((double, int)[])[(5, 3), (5, 2), (4.5, 6), (4.5, 3), (4.5, 2)])
        {
            object[] solve = ["solve", PathOf("made.nmr"), "--time-limit", 10, "-o", PathOf("out.csv")];
            TimedRun[] runs = [.. Backbones(paths, cutoff, ["--round", decimals]).Select(_ => Espalier(solve, 0, 3))];
            PrintRow(
                cutoff,
                decimals,
                $"{runs.Count(run => run.Code == 0)} of {runs.Length}",
                $"{Median(runs.Select(run => run.Seconds)):0.00}",
                $"{runs.Max(run => run.Seconds):0.00}",
                $"{runs.Max(run => run.PeakMegabytes):0}");
        }
    }

    /// <summary>Each backbone that is within reach. Its file is there until the next is asked for.</summary>
    private IEnumerable<(Instance Instance, int Step)> Backbones(string[] paths, double cutoff, object[] options)
    {
        foreach (string path in paths)
        {
            Espalier(["generate", "protein", path, "--cutoff", cutoff, .. options, "-o", PathOf("made.nmr")]);
            Instance instance = DistanceFile.Read(PathOf("made.nmr"));
            if (Analysis.Of(instance).HardestStep?.Size is int step and <= MaxStep)
            {
                yield return (instance, step);
            }
        }
    }

    private double RatioOf(Instance instance)
    {
        int[] order = [.. Enumerable.Range(0, instance.VertexCount)];
        new SeededRandom(1).Shuffle(order);
        string own = Inputs.Write(instance, PathOf("own.nmr"));
        string shuffled = Inputs.Write(instance.Reordered(order), PathOf("shuffled.nmr"));
        return Median(Enumerable.Range(0, Runs).Select(_ => SecondsOf(shuffled) / SecondsOf(own)));
    }

    private double SecondsOf(string path) => Espalier(["solve", path, "-o", PathOf("out.csv")]).Seconds;
}
