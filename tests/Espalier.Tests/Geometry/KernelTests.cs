using System.Globalization;
using System.Text;
using Espalier.Formats.Text;
using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Tests.Geometry;

/// <summary>Each tuned kernel against its plain twin.</summary>
public class KernelTests
{
    [Fact]
    public void UnrolledGeometryEqualsTheGeneralOne()
    {
        static double[] Results<TGeometry>(TGeometry geometry, ReadOnlySpan<double> x)
            where TGeometry : struct, IGeometry
        {
            double[] foot = new double[3], normal = new double[3], moved = new double[3], reflected = [.. x[12..15]];
            geometry.Locate(x[..9], x[9..12], foot, normal);
            geometry.Reflect(reflected, foot, normal);
            geometry.Transform(x[..12], reflected, moved);
            return [.. foot, .. normal, .. reflected, .. moved, geometry.Distance(moved, foot)];
        }

        for (int seed = 0; seed < 200; seed++)
        {
            ReadOnlySpan<double> x = Planted.Cloud(5, 3, new SeededRandom(seed)).Coordinates;

            Assert.Equal(Results(new SpaceK(3), x), Results(default(Space3), x), (a, b) => Math.Abs(a - b) < 1e-11);
        }
    }

    [Fact]
    public void TheVectorVerifierEqualsTheScalarOne()
    {
        var random = new SeededRandom(1);
        Embedding x = Planted.Cloud(11, 3, random);
        var instance = new Instance(
            3,
            11,
            Planted
                .Pairs(11)
                .Select(pair => new Edge(pair.U, pair.V, 1.5, pair.V % 3 == 0 ? double.PositiveInfinity : 2)));

        double[] errors = [.. Verifier.Violations(instance, x, 0).Select(violation => violation.Error)];

        Assert.Equal(errors.Max(), Verifier.Check(instance, x).MaxError, 1e-14);
        Assert.Equal(errors.Sum() / 55, Verifier.Check(instance, x).MeanError, 1e-14);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void ACoordinateThatIsNoNumberNeverPasses(double bad)
    {
        Embedding truth = Planted.Cloud(6, 3, new SeededRandom(1));
        for (int i = 0; i < 18; i++)
        {
            double[] x = [.. truth.Coordinates];
            x[i] = bad;

            Assert.Equal(double.PositiveInfinity, Verifier.Check(Planted.Dmdgp(truth), new Embedding(3, x)).MaxError);
        }
    }

    [Fact]
    public void EveryDoubleReadsBackTheSame()
    {
        var random = new SeededRandom(1);
        IEnumerable<double> edges = Enumerable
            .Range(-20, 65)
            .SelectMany(e => (double[])[Math.ScaleB(1, e), Math.Pow(10, e / 3)]);
        foreach (double value in edges
                .SelectMany(x => (double[])[x, Math.BitIncrement(x), Math.BitDecrement(x)])
                .Concat(
                    Enumerable
                        .Range(0, 200_000)
                        .Select(_ => random.NextGaussian() * Math.Pow(10, random.Next(-6, 14)))))
        {
            Assert.Equal(value, double.Parse(Format(value), CultureInfo.InvariantCulture));
        }
    }

    [Fact]
    public void ShortDecimalsStayShort()
    {
        for (int thousandths = -9_999_999; thousandths < 9_999_999; thousandths += 1237)
        {
            Assert.Equal(
                (thousandths / 1000m).ToString("0.###", CultureInfo.InvariantCulture), Format(thousandths / 1000.0));
        }
    }

    private static string Format(double value)
    {
        Span<byte> text = stackalloc byte[DoubleFormatter.MaxLength];
        return Encoding.ASCII.GetString(text[..DoubleFormatter.Write(value, text)]);
    }
}
