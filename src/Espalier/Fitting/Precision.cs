using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>
/// The covariances of the points, from those entries of the inverse normal matrix Z that its sparse factor has room
/// for. Where the network can move as a whole, a few coordinates are pinned to make Z exist. With an orthonormal basis
/// G of those motions, (I − GGᵀ)·Z·(I − GGᵀ) is then the covariance under inner constraints, whichever were pinned.
/// </summary>
internal sealed class Precision
{
    /// <summary>The share of a vertex's weight that keeps the matrix regular where the vertex is loose.</summary>
    public const double Ridge = 1e-11;

    /// <summary>A variance of so many times a firm vertex's comes from the ridge, and is really infinite.</summary>
    private const double Unbounded = 1e8;

    private readonly Adjustment adjustment;
    private readonly NormalMatrix matrix;
    private readonly int k, stride;

    private Precision(Adjustment adjustment, NormalMatrix matrix)
    {
        this.adjustment = adjustment;
        this.matrix = matrix;
        k = adjustment.Dimension;
        stride = adjustment.Stride;
    }

    /// <inheritdoc cref="FitReport.Covariances"/>
    public static double[]? Covariances(Adjustment adjustment, Linearization linearization, double noise)
    {
        var datum = new Datum(adjustment);
        var precision = new Precision(adjustment, linearization.Matrix);
        if (!linearization.TryFactor(datum.IsPinned))
        {
            return null;
        }

        // The inverse takes the place of the factor, so what needs the factor comes first.
        bool[] isLoose = datum.Motions.Count > 0 ? precision.FindLoose(datum) : new bool[adjustment.VertexCount];
        List<double[]> motions = datum.OrthonormalOver(isLoose);
        List<double[]> images = motions.ConvertAll(motion => precision.Solved(motion, datum));
        linearization.Matrix.Invert(adjustment.Context.Stop);
        return precision.Transform(datum, motions, images, noise * noise);
    }

    /// <summary>The response to random forces shows the loose vertices, which must not set the frame.</summary>
    private bool[] FindLoose(Datum datum)
    {
        var random = new SeededRandom(adjustment.Context.Options.Seed);
        double[] forces = [.. adjustment.Points.Select(_ => random.NextUniform(0.5, 1.5) * (2 * random.Next(2) - 1))];
        double[] response = Solved(forces, datum);
        return
        [
            .. from v in Enumerable.Range(0, adjustment.VertexCount)
               select response[(v * stride)..(v * stride + k)].Max(Math.Abs) * adjustment.WeightAt[v] > 10 * Unbounded,
        ];
    }

    /// <summary>Z times a vector. Z is zero at the coordinates that stay.</summary>
    private double[] Solved(double[] vector, Datum datum)
    {
        double[] solved = [.. vector];
        for (int at = 0; at < solved.Length; at++)
        {
            if (at % stride >= k || datum.Stays(at / stride, at % stride))
            {
                solved[at] = 0;
            }
        }

        matrix.Solve(solved);
        return solved;
    }

    private double[] Transform(Datum datum, List<double[]> motions, List<double[]> images, double variance)
    {
        // Z − G·Yᵀ − Y·Gᵀ + G·(GᵀY)·Gᵀ, for Y = Z·G, is Z − G·Hᵀ − H·Gᵀ for H = Y − ½·G·(GᵀY).
        List<double[]> halves = images.ConvertAll(image =>
        {
            double[] half = [.. image];
            motions.ForEach(motion => Vectors.AddScaled(half, -0.5 * Vectors.Dot(motion, image), motion));
            return half;
        });
        var covariances = new double[adjustment.VertexCount * k * k];
        for (int v = 0; v < adjustment.VertexCount; v++)
        {
            for (int entry = 0; entry < k * k; entry++)
            {
                int a = entry / k, b = entry % k, row = v * stride + a, column = v * stride + b;
                double cofactor = datum.Stays(v, a) || datum.Stays(v, b) ? 0 : InverseAt(v, a, b);
                if (Math.Abs(cofactor) * adjustment.WeightAt[v] > Unbounded)
                {
                    cofactor = double.PositiveInfinity;
                }

                for (int i = 0; i < motions.Count; i++)
                {
                    cofactor -= motions[i][row] * halves[i][column] + halves[i][row] * motions[i][column];
                }

                covariances[v * k * k + entry] = variance * (a == b ? Math.Max(cofactor, 0) : cofactor);
            }
        }

        return covariances;
    }

    private double InverseAt(int v, int a, int b)
    {
        Span<double> first = stackalloc double[k], second = stackalloc double[k];
        first[a] = 1;
        second[b] = 1;
        return matrix.InverseForm(v, first, v, second);
    }
}
