using System.CommandLine;
using System.Text.Json;

namespace Espalier.Benchmarks;

/// <summary>Best fits of noisy distances, beside what a Python user would write. The two take turns.</summary>
internal sealed class FitsBenchmark : Benchmark
{
    private readonly Argument<string[]> files = new("FILES")
    {
        Description = "Flights as NAME.csv[.gz], beside NAME-truth.csv[.gz]; and structures for DISCO's recipe.",
    };

    private readonly Option<int> runs;
    private readonly Option<string> only;

    public FitsBenchmark()
        : base("fits", "Fit noisy matrices, sensors, flights and molecules, beside scikit-learn and SciPy.")
    {
        Arguments.Add(files);
        runs = Declare("--runs", "Runs of each; the median counts.", 5);
        only = Declare("--only", "Run only the rows whose name has this in it.", "");
    }

    protected override void Run(ParseResult arguments)
    {
        string input = PathOf("input.txt");
        Row[] rows =
        [
            new("matrix of 800", () => FitWorkload.Matrix(800, input)) { Peer = "matrix" },
            new("matrix of 2,530", () => FitWorkload.Matrix(2530, input)),
            new("3,000 sensors", () => FitWorkload.Sensors(3000, input)) { Peer = "sensors" },
            new("30,000 sensors", () => FitWorkload.Sensors(30_000, input)),
            new("10,000 sensors, uncertainty", () => FitWorkload.Sensors(10_000, input), "--uncertainty"),
            new("simulated flight", () => FitWorkload.SimulatedFlight(1000, input)),
            .. (arguments.GetValue(files) ?? []).Select(file => RowOf(file, input)),
        ];
        PrintHeader(
            "Work", "Points", "Distances", "Seconds", "RMSD", "Peak MB", "Python's seconds", "Python's RMSD", "Ratio");
        foreach (Row row in rows.Where(row => row.Name.Contains(arguments.GetRequiredValue(only))))
        {
            Measure(row, arguments.GetValue(runs));
        }
    }

    private static Row RowOf(string file, string input) => Path.GetFileName(file).Contains(".csv")
        ? new(Path.GetFileName(file), () => FitWorkload.RecordedFlight(file))
        : new($"DISCO's recipe on {Path.GetFileName(file)}", () => FitWorkload.Molecule(file, input));

    private void Measure(Row row, int count)
    {
        FitWorkload work = row.Prepare();
        string ourFit = PathOf("ours.csv"), theirFit = PathOf("theirs.csv");
        object[] command =
            ["solve", work.Path, "--best-fit", "--dim", work.Dimension, "-o", ourFit, "--json", .. row.Options];
        double peak = PeakMegabytesOf(command);
        JsonElement summary = JsonElement.Parse(File.ReadLines(PathOf("log")).Last());
        List<double> ours = [], theirs = [];
        for (int run = 0; run < count; run++)
        {
            ours.Add(Espalier(command).Seconds);
            if (row.Peer is string method)
            {
                theirs.Add(TimePython(method, work.Dimension, work.Path, theirFit));
            }
        }

        string[] comparison = row.Peer is null
            ? ["", "", ""]
            : [$"{Median(theirs):0.000}", $"{work.RmsdOf(theirFit):G3}", $"{Median(theirs) / Median(ours):0.0}×"];
        PrintRow(
        [
            row.Name,
            $"{summary.GetProperty("vertices").GetInt32():N0}",
            $"{summary.GetProperty("edges").GetInt32():N0}",
            $"{Median(ours):0.000}",
            $"{work.RmsdOf(ourFit):G3}",
            $"{peak:0}",
            .. comparison,
        ]);
    }

    private sealed record Row(string Name, Func<FitWorkload> Prepare, params string[] Options)
    {
        /// <summary>The method of the Python script to compare with, if any.</summary>
        public string? Peer { get; init; }
    }
}
