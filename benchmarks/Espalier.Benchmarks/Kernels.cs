using System.CommandLine;
using System.Text;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Espalier.Formats;
using Espalier.Formats.Text;
using Espalier.Geometry;

namespace Espalier.Benchmarks;

/// <summary>
/// The inner loops of the exact path, each beside its plain twin where it has one. Times are for one item.
/// </summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class Kernels
{
    private const int Vertices = 4000;
    private const int Edges = 9 * Vertices - 45;

    private readonly Instance instance;
    private readonly Embedding truth;
    private readonly byte[] text;
    private readonly byte[] digits = new byte[DoubleFormatter.MaxLength];
    private readonly double[] foot = new double[3];
    private readonly double[] normal = new double[3];

    public Kernels()
    {
        (instance, truth) = Inputs.Chain(Vertices, 9);
        using var writer = new StringWriter();
        Inputs.Write(instance, writer);
        text = Encoding.UTF8.GetBytes(writer.ToString());
    }

    [Benchmark(OperationsPerInvoke = Edges)]
    public Instance ReadRow()
    {
        using var source = TextSource.FromBytes("chain", text);
        return DistanceFile.Read(source, new DistanceFileOptions());
    }

    [Benchmark(OperationsPerInvoke = Vertices)]
    public SolveResult SolveVertex() => Solver.Solve(instance);

    [Benchmark(OperationsPerInvoke = Edges)]
    public Residuals VerifyEdgeByFours() => Verifier.Check(instance, truth);

    [Benchmark(OperationsPerInvoke = Edges)]
    public int VerifyEdgeOneByOne() => Verifier.Violations(instance, truth, 1).Count;

    [Benchmark(OperationsPerInvoke = Vertices - 3)]
    public void LocateUnrolled() => LocateAll(default(Space3));

    [Benchmark(OperationsPerInvoke = Vertices - 3)]
    public void LocateAnyDimension() => LocateAll(new SpaceK(3));

    [Benchmark(OperationsPerInvoke = 3 * Vertices)]
    public void FormatDouble()
    {
        foreach (double value in truth.Coordinates)
        {
            DoubleFormatter.Write(value, digits);
        }
    }

    [Benchmark(OperationsPerInvoke = 3 * Vertices)]
    public void FormatDoubleByRuntime()
    {
        foreach (double value in truth.Coordinates)
        {
            value.TryFormat(digits, out _, provider: null);
        }
    }

    internal static Command NewCommand()
    {
        var command = new Command("kernels", "Time the inner loops with BenchmarkDotNet.");
        command.SetAction(_ =>
            BenchmarkRunner
                .Run<Kernels>(
                    DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)))
                .HasCriticalValidationErrors
                ? 1
                : 0);
        return command;
    }

    private void LocateAll<TGeometry>(TGeometry geometry)
        where TGeometry : struct, IGeometry
    {
        for (int v = 3; v < Vertices; v++)
        {
            geometry.Locate(truth.Coordinates.Slice(3 * (v - 3), 9), [1, 1], foot, normal);
        }
    }
}
