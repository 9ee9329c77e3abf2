using System.CommandLine;
using Espalier.Numerics;

namespace Espalier.Benchmarks;

/// <summary>Large files, whose time is mostly reading and writing. Espalier and a yardstick take turns.</summary>
internal sealed class FilesBenchmark() : Benchmark("files", "Solve large files, beside NumPy and wc.")
{
    private const int Runs = 15;

    private string Input => PathOf("input.txt");

    protected override void Run(ParseResult arguments)
    {
        PrintHeader("Input", "MB", "Seconds", "Peak MB", "Yardstick", "Its seconds", "Ours / its");
        WriteMatrix(2000);
        Measure("An exact matrix of 2,000 points", "NumPy", () => TimePython("exact", 3, Input, PathOf("theirs.csv")));
        Inputs.Write(Inputs.Chain(1_000_000, 4).Instance, Input);
        string[] countWords = ["/usr/bin/env", "LC_ALL=C.UTF-8", "wc", "-w", Input];
        Measure("A chain of a million vertices", "wc -w", () => Peer(countWords).Seconds);
    }

    /// <summary>Points in a cube, in the default format of <c>numpy.savetxt</c>.</summary>
    private void WriteMatrix(int count)
    {
        Embedding truth = Inputs.Box(count, 3, side: 10, new SeededRandom(1));
        File.WriteAllLines(Input, Enumerable.Range(0, count).Select(u => string.Join(
            ' ', Enumerable.Range(0, count).Select(v => $"{truth.Distance(u, v):0.000000000000000000e+00}"))));
    }

    private void Measure(string name, string yardstick, Func<double> timeYardstick)
    {
        object[] command = ["solve", Input, "-o", PathOf("ours.csv")];
        double peak = PeakMegabytesOf(command);
        List<double> ours = [], theirs = [];
        for (int run = 0; run < Runs; run++)
        {
            ours.Add(Espalier(command).Seconds);
            theirs.Add(timeYardstick());
        }

        PrintRow(
            name,
            new FileInfo(Input).Length >> 20,
            $"{Median(ours):0.00}",
            $"{peak:0}",
            yardstick,
            $"{Median(theirs):0.00}",
            $"{Median(ours) / Median(theirs):0.00}");
    }
}
