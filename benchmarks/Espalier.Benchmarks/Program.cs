using System.CommandLine;
using Espalier.Benchmarks;

var root = new RootCommand("Benchmarks of Espalier. Each prints a Markdown table; run them on an idle Linux machine.")
{
    new CompareBenchmark(),
    new EnumerationBenchmark(),
    new ScaleBenchmark(),
    new FilesBenchmark(),
    new BackboneBenchmark(),
    new CollectionBenchmark(),
    new ShapeBenchmark(),
    new FitsBenchmark(),
    new RegimesBenchmark(),
    new SubsetSumBenchmark(),
    new ShardBenchmark(),
    Kernels.NewCommand(),
};
return root.Parse(args).Invoke();
