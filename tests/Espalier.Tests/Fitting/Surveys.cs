using Espalier.Numerics;

namespace Espalier.Tests.Fitting;

/// <summary>Simulated measurements of planted points.</summary>
internal static class Surveys
{
    public static SolverOptions Fit { get; } = new() { BestFit = true, Threads = 1 };

    public static List<Measurement> Measure(
        Embedding truth, IEnumerable<(int U, int V)> pairs, SeededRandom random, params double[] sigmas) =>
    [
        .. from pair in pairs
           let sigma = sigmas[random.Next(sigmas.Length)]
           let length = truth.Distance(pair.U, pair.V) + sigma * random.NextGaussian()
           select new Measurement(Math.Min(pair.U, pair.V), Math.Max(pair.U, pair.V), length, sigma),
    ];

    public static Instance Of(Embedding truth, List<Measurement> readings, bool hasSigmas = false)
    {
        IEnumerable<Edge> edges = readings.GroupBy(reading => (reading.U, reading.V))
            .Select(pair => new Edge(pair.Key.U, pair.Key.V, Math.Max(pair.Average(reading => reading.Length), 0)));
        return new Instance(truth.Dimension, truth.VertexCount, edges)
        {
            Measurements = new([.. readings], hasSigmas),
        };
    }

    public static void Spoil(this List<Measurement> readings, int index, double blunder) =>
        readings[index] = readings[index] with { Length = readings[index].Length + blunder };

    public static double Displacement(Embedding truth, Embedding found, int v) =>
        Math.Sqrt(truth[v].ToArray().Zip(found[v].ToArray(), (a, b) => (a - b) * (a - b)).Sum());
}
