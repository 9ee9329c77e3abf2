using Espalier.Numerics;

namespace Espalier.Tests.Refinement;

public sealed class LbfgsTests
{
    [Theory]
    [InlineData(1e-12)]
    [InlineData(1)]
    [InlineData(1e12)]
    public void FindsTheBottomOfRosenbrocksValleyInAnyUnit(double unit)
    {
        var optimizer = new Lbfgs();
        foreach (int size in (int[])[30, 2, 102])
        {
            double[] x = [.. Enumerable.Range(0, size).Select(i => i % 2 == 0 ? -1.2 * unit : unit)];

            optimizer.Minimize(new Valley(unit), x, new LbfgsSettings(2000));

            Assert.All(x, value => Assert.Equal(1, value / unit, 1e-6));
        }
    }

    [Fact]
    public void NoStepExceedsTheCap()
    {
        double[] x = [-1.2, 1];

        new Lbfgs().Minimize(new Valley(1), x, new LbfgsSettings(5, MaxStep: 0.01));

        Assert.InRange(x[0], -1.1999, -1.15 + 1e-12);
    }

    [Fact]
    public void StopsWhenTheCallerIsSatisfied()
    {
        var valley = new Valley(1, enough: 0.5);

        double value = new Lbfgs().Minimize(valley, [-1.2, 1], new LbfgsSettings(2000));

        Assert.InRange(value, 0.01, 0.5);
        Assert.Equal(valley.Last, value);
    }

    private sealed class Valley(double unit, double enough = -1) : IObjective
    {
        public double Last { get; private set; }

        public bool IsSatisfied => Last <= enough;

        public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
        {
            Last = 0;
            for (int i = 0; i < x.Length; i += 2)
            {
                double u = x[i] / unit, wall = x[i + 1] / unit - u * u;
                Last += (1 - u) * (1 - u) + 100 * wall * wall;
                gradient[i] = (2 * (u - 1) - 400 * wall * u) / unit;
                gradient[i + 1] = 200 * wall / unit;
            }

            return Last;
        }
    }
}
