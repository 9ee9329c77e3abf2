using Espalier.Numerics;

namespace Espalier.Tests.Numerics;

public class AffineTests
{
    [Fact]
    public void EnclosesEveryValueOfAFormula()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            double a = random.NextUniform(2, 3), b = random.NextUniform(-1, 1), radius = 0.3 * random.NextDouble();
            Affine x = Affine.Of(a, radius).WithUnknown(0), y = Affine.Of(b, radius).WithUnknown(1);
            double realX = a + radius * (random.Next(3) - 1), realY = b + radius * (random.Next(3) - 1);

            Affine formula = (x * x - y * y).Sqrt() * (x + 0.5 * y).Reciprocal();

            Assert.InRange(Math.Sqrt(realX * realX - realY * realY) / (realX + 0.5 * realY), formula.Min, formula.Max);
        }
    }

    [Fact]
    public void ErrorsCancelToFirstOrder()
    {
        Affine x = Affine.Of(3, 1e-4).WithUnknown(0);

        Assert.InRange((x.Sqrt() * x.Sqrt() * x.Reciprocal()).Radius, 1e-12, 1e-8);
    }
}
