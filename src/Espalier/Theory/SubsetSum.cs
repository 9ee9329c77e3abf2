namespace Espalier.Theory;

/// <summary>
/// The reduction of Theorem 3.1: can N numbers be split into two parts of equal sum? Each number becomes K steps of
/// its length, each at right angles to the K − 1 before it, and the last vertex must fall on the first. Every K-th
/// step lies along one axis, so the directions that they take are a partition.
/// </summary>
public sealed class SubsetSum
{
    /// <summary>Up to this sum, a double tells a miss by one from rounding error.</summary>
    private const long MaxSum = 1_000_000_000_000;

    /// <summary>Beyond this ratio, the triangle of two steps is degenerate to the precision of a double.</summary>
    private const long MaxRatio = 1_000_000;

    /// <summary>Builds the instance, of KN + 1 vertices.</summary>
    /// <exception cref="ArgumentException">
    /// There are not two or more positive numbers that doubles can handle.
    /// </exception>
    public SubsetSum(IEnumerable<long> numbers, int dimension)
    {
        ArgumentNullException.ThrowIfNull(numbers);
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(dimension, Limits.MaxDimension);
        Numbers = [.. numbers];
        if (FlawOf(Numbers, dimension) is string flaw)
        {
            throw new ArgumentException(flaw);
        }

        Instance = new Instance(dimension, dimension * Numbers.Count + 1, EdgesOf(Numbers, dimension));
    }

    /// <summary>The numbers to split.</summary>
    public IReadOnlyList<long> Numbers { get; }

    /// <summary>With z sign vectors of zero sum, it has z^K / 2^(K−1) solutions.</summary>
    public Instance Instance { get; }

    /// <summary>
    /// The tolerance to solve with, or null if the default will do. The default grows with the lengths, and would
    /// let large numbers pass whose sums differ a little.
    /// </summary>
    public double? Tolerance
    {
        get
        {
            // An error t in a length turns a joint by some t / least, and KN joints swing a lever of K·sum / 2.
            double k = Instance.Dimension, sum = Numbers.Sum();
            double decisive = k == 1 ? 0.1 / Numbers.Count : Numbers.Min() / (20 * k * k * Numbers.Count * sum);
            double attainable = 1e-14 * sum;
            double power = Math.Floor(Math.Log10(Math.Max(decisive, attainable)));
            double tolerance = double.Parse($"1e{power}", null);
            return tolerance < 0.99 * Tolerances.Of(Instance).Strict ? tolerance : null;
        }
    }

    /// <summary>The reduction that has this instance, or null if it is not one.</summary>
    public static SubsetSum? Recognize(Instance instance)
    {
        ArgumentNullException.ThrowIfNull(instance);
        int k = instance.Dimension, last = instance.VertexCount - 1;
        if (last % k != 0 || !instance.TryGetEdge(0, last, out Edge closing) || closing.Upper != 0)
        {
            return null;
        }

        long[] numbers = [.. Enumerable.Range(0, last / k).Select(FirstStepOf)];
        SubsetSum? reduction = FlawOf(numbers, k) is null ? new SubsetSum(numbers, k) : null;
        return reduction?.Instance.Edges.SequenceEqual(instance.Edges) == true ? reduction : null;

        long FirstStepOf(int number) =>
            instance.TryGetEdge(k * number, k * number + 1, out Edge step) ? (long)step.Lower : 0;
    }

    /// <summary>For each number +1 or −1, read from the first axis of a solution. The first number gets +1.</summary>
    public IReadOnlyList<int> Partition(Embedding solution)
    {
        Embedding.RequireShape(Instance, solution);
        int k = Instance.Dimension;
        return [.. Enumerable.Range(0, Numbers.Count).Select(number => AlongFirstStep(k * number) < 0 ? -1 : 1)];

        double AlongFirstStep(int v) => Enumerable.Range(0, k).Sum(axis =>
            (solution[v + 1][axis] - solution[v][axis]) * (solution[1][axis] - solution[0][axis]));
    }

    /// <summary>The solution that a <see cref="Partition"/> stands for, with the same signs on all K axes.</summary>
    public Embedding Embed(IReadOnlyList<int> signs)
    {
        ArgumentNullException.ThrowIfNull(signs);
        ArgumentOutOfRangeException.ThrowIfNotEqual(signs.Count, Numbers.Count, nameof(signs));
        int k = Instance.Dimension;
        var points = new double[Instance.VertexCount * k];
        for (int step = 0; step < k * Numbers.Count; step++)
        {
            points.AsSpan(step * k, k).CopyTo(points.AsSpan((step + 1) * k));
            points[(step + 1) * k + step % k] += signs[step / k] * Numbers[step / k];
        }

        return Embedding.Adopt(k, points);
    }

    private static string? FlawOf(IReadOnlyList<long> numbers, int dimension) =>
        numbers.Count < 2 || numbers.Min() < 1 ? "The reduction needs two or more positive whole numbers."
        : numbers.Sum(number => (double)number) > MaxSum ? $"The sum must be at most {MaxSum:0e0}."
        : dimension > 1 && numbers.Max() > MaxRatio * numbers.Min()
        ? $"For K > 1, no number may be more than {MaxRatio:N0} times another."
        : (long)dimension * dimension * numbers.Count > Limits.MaxEdges
        ? $"The limit is {Limits.MaxEdges:N0} distances."
        : null;

    private static IEnumerable<Edge> EdgesOf(IReadOnlyList<long> numbers, int k)
    {
        int last = k * numbers.Count;
        for (int v = 1; v <= last; v++)
        {
            double squared = 0;
            for (int u = v - 1; u >= Math.Max(v - k, 0); u--)
            {
                squared += (double)numbers[u / k] * numbers[u / k];
                yield return new Edge(u, v, Math.Sqrt(squared));
            }
        }

        yield return new Edge(0, last, 0);
    }
}
