using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Espalier;

/// <summary>
/// How far coordinates are from meeting an instance. Infinite if a coordinate is not a finite number.
/// </summary>
/// <param name="MaxError">The most by which any distance lies outside its bounds.</param>
/// <param name="MeanError">The mean of that over all distances.</param>
public readonly record struct Residuals(double MaxError, double MeanError);

/// <summary>One distance as some coordinates have it.</summary>
/// <param name="Edge">What was asked for.</param>
/// <param name="Length">What the coordinates give.</param>
/// <param name="Error">How far that lies outside the bounds; infinite if it is not a number.</param>
public readonly record struct Violation(Edge Edge, double Length, double Error);

/// <summary>Checks coordinates against every distance. It shares no code with the searches that it judges.</summary>
public static class Verifier
{
    /// <summary>The largest and the mean error.</summary>
    public static Residuals Check(Instance instance, Embedding embedding)
    {
        Embedding.RequireShape(instance, embedding);
        ReadOnlySpan<Edge> edges = instance.Edges;
        ReadOnlySpan<double> x = embedding.Coordinates;
        (double worst, double sum, int done) = embedding.Dimension == 3 ? CheckByFours(edges, x) : default;
        foreach (ref readonly Edge edge in edges[done..])
        {
            double error = Measure(edge, x, embedding.Dimension).Error;
            worst = Math.Max(worst, error);
            sum += error;
        }

        return AreFinite(x) && double.IsFinite(sum)
            ? new Residuals(worst, sum / Math.Max(edges.Length, 1))
            : new Residuals(double.PositiveInfinity, double.PositiveInfinity);
    }

    /// <summary>The distances whose error is above <paramref name="tolerance"/>, worst first.</summary>
    public static IReadOnlyList<Violation> Violations(Instance instance, Embedding embedding, double tolerance)
    {
        Embedding.RequireShape(instance, embedding);
        var violations = new List<Violation>();
        foreach (ref readonly Edge edge in instance.Edges)
        {
            Violation measured = Measure(edge, embedding.Coordinates, embedding.Dimension);
            if (measured.Error > tolerance)
            {
                violations.Add(measured);
            }
        }

        return [.. violations.OrderByDescending(violation => violation.Error)];
    }

    private static Violation Measure(in Edge edge, ReadOnlySpan<double> x, int dimension)
    {
        double squared = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            double difference = x[edge.U * dimension + axis] - x[edge.V * dimension + axis];
            squared += difference * difference;
        }

        double length = Math.Sqrt(squared);
        double error = !double.IsFinite(length) ? double.PositiveInfinity
            : length < edge.Lower ? edge.Lower - length
            : length > edge.Upper ? length - edge.Upper
            : 0;
        return new Violation(edge, length, error);
    }

    private static (double Worst, double Sum, int Done) CheckByFours(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> x)
    {
        Vector256<double> worst = default, sum = default;
        int done = 0;
        for (; done + 4 <= edges.Length; done += 4)
        {
            ReadOnlySpan<Edge> e = edges.Slice(done, 4);
            Vector256<double> length = Vector256.Sqrt(
                Vector256.Create(Squared(e[0], x), Squared(e[1], x), Squared(e[2], x), Squared(e[3], x)));
            Vector256<double> under = Vector256.Create(e[0].Lower, e[1].Lower, e[2].Lower, e[3].Lower) - length;
            Vector256<double> over = length - Vector256.Create(e[0].Upper, e[1].Upper, e[2].Upper, e[3].Upper);
            Vector256<double> error = Vector256.Max(Vector256.MaxNative(under, over), Vector256<double>.Zero);
            worst = Vector256.MaxNative(worst, error);
            sum += error;
        }

        return (Math.Max(Math.Max(worst[0], worst[1]), Math.Max(worst[2], worst[3])), Vector256.Sum(sum), done);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Squared(in Edge edge, ReadOnlySpan<double> x)
    {
        ReadOnlySpan<double> a = x.Slice(3 * edge.U, 3), b = x.Slice(3 * edge.V, 3);
        return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]);
    }

    private static bool AreFinite(ReadOnlySpan<double> x)
    {
        foreach (double value in x)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }
}
