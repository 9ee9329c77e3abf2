using System.CommandLine;
using Espalier.Formats;

namespace Espalier.Benchmarks;

/// <summary>
/// Whole processes, side by side: read, solve, write. The solvers take turns, so that noise hits all alike.
/// </summary>
internal sealed class CompareBenchmark : Benchmark
{
    private const int LargeInstance = 10_000;

    /// <summary>A solver that has used this many seconds on an instance is not run on it again.</summary>
    private const double EnoughSeconds = 2;

    private readonly Argument<DirectoryInfo> folder = new("FOLDER")
    {
        Description = "A folder of .nmr files in three dimensions.",
    };
    private readonly Option<string?> mdjeep;
    private readonly Option<string?> sbbu;
    private readonly Option<int> runs;
    private readonly Option<double> limit;
    private readonly Option<double?> tolerance;

    public CompareBenchmark()
        : base("compare", "Time Espalier and the peers on a folder of instances, and recompute their errors.")
    {
        Arguments.Add(folder);
        mdjeep = Declare<string?>("--mdjeep", "MD-jeep's executable.", null);
        sbbu = Declare<string?>("--sbbu", "SBBU's executable.", null);
        runs = Declare("--runs", "Runs of each solver on each instance; the median counts.", 15);
        limit = Declare("--time-limit", "Seconds after which a run is ended.", 10.0);
        tolerance = Declare<double?>("--tolerance", "The tolerance of Espalier and MD-jeep, for inexact data.", null);
    }

    protected override void Run(ParseResult arguments)
    {
        var ratios = new List<(int Edges, double Ratio)>();
        var instances = arguments.GetRequiredValue(folder).GetFiles("*.nmr")
            .Select(file => (Path: file.CopyTo(PathOf(file.Name)).FullName, Instance: DistanceFile.Read(file.FullName)))
            .OrderBy(entry => entry.Instance.Edges.Length);
        foreach ((int index, (string path, Instance instance)) in instances.Index())
        {
            Contestant[] contestants = [.. ContestantsFor(path, arguments)];
            if (index == 0)
            {
                PrintHeader([
                    "Instance",
                    "Distances",
                    .. contestants.SelectMany(c => (string[])[$"{c.Name}, ms", "Error"]),
                    "Speed-up",
                ]);
            }

            (double Seconds, double? Error)[] results = Race(contestants, instance, arguments);
            double? ratio = results[0].Error is null
                ? null
                : results.Skip(1).Where(r => r.Error is not null).Min(r => (double?)r.Seconds) / results[0].Seconds;
            PrintRow([
                Path.GetFileNameWithoutExtension(path),
                $"{instance.Edges.Length:N0}",
                .. results.SelectMany(r => Cells(r, arguments)),
                $"{ratio:N1}",
            ]);
            ratios.AddRange(ratio is double known ? [(instance.Edges.Length, known)] : []);
        }

        Console.WriteLine();
        Summarize(
            $"{LargeInstance:N0} distances or more",
            [.. ratios.Where(r => r.Edges >= LargeInstance).Select(r => r.Ratio)]);
        Summarize("Fewer", [.. ratios.Where(r => r.Edges < LargeInstance).Select(r => r.Ratio)]);
    }

    private static void Summarize(string group, double[] ratios)
    {
        if (ratios.Length > 0)
        {
            Console.WriteLine($"{group}: speed-up over the faster peer that answered, on {ratios.Length} instances: "
                + $"geometric mean {Math.Exp(ratios.Average(Math.Log)):0.00}, least {ratios.Min():0.00}.");
        }
    }

    private string[] Cells((double Seconds, double? Error) result, ParseResult arguments) =>
        result.Error is not null ? [$"{1000 * result.Seconds:N1}", $"{result.Error:0e0}"]
        : [result.Seconds >= arguments.GetValue(limit) ? $"over {arguments.GetValue(limit)} s" : "no answer", ""];

    private IEnumerable<Contestant> ContestantsFor(string path, ParseResult arguments)
    {
        yield return Contestant.Espalier(Executable, path, arguments.GetValue(tolerance));
        if (arguments.GetValue(sbbu) is string first)
        {
            yield return Contestant.Sbbu(first, path, arguments.GetValue(limit));
        }

        if (arguments.GetValue(mdjeep) is string second)
        {
            // MD-jeep writes what it has when its own limit runs out, so ours comes first.
            yield return Contestant.MdJeep(
                second, path, arguments.GetValue(tolerance), arguments.GetValue(limit) + 2, "-1", "-p");
        }
    }

    private (double Seconds, double? Error)[] Race(Contestant[] contestants, Instance instance, ParseResult arguments)
    {
        List<double>[] times = [.. contestants.Select(_ => new List<double>())];
        for (int run = 0; run < arguments.GetValue(runs); run++)
        {
            foreach ((Contestant contestant, List<double> seconds) in contestants
                    .Zip(times)
                    .Where(entry => entry.Second.Sum() < EnoughSeconds))
            {
                File.Delete(contestant.Output);
                seconds.Add(TimedRun.Of(contestant.Command, PathOf("log"), arguments.GetValue(limit)).Seconds);
            }
        }

        return [.. contestants.Zip(times, (contestant, seconds) => (Median(seconds), contestant.ErrorOn(instance)))];
    }
}
