using CsCheck;
using Espalier.Numerics;

namespace Espalier.Tests.Soundness;

/// <summary>How a point is made from those before it.</summary>
internal enum PointKind
{
    Generic,
    Lattice,
    Coincident,
    Close,
    Collinear,
    Coplanar,
    NearlyCoplanar,
    Far,
}

/// <summary>How the distances differ from those of the truth.</summary>
internal enum Noise
{
    None,
    Rounded,
    Uniform,

    /// <summary>Each is off by all but a thousandth of the tolerance.</summary>
    Extreme,
}

internal enum Ordering
{
    Dmdgp,
    Ddgp,
    Shuffled,
}

/// <summary>
/// A recipe for an instance with a planted solution. It shrinks to fewer dimensions, points and distances, to plainer
/// points, and to less noise.
/// </summary>
/// <param name="Dimension">K.</param>
/// <param name="Points">The kind of each point after the first, and the seed of its place and its neighbours.</param>
/// <param name="Extra">Further distances, by their ends, which are taken modulo the number of points.</param>
/// <param name="Ordering">Which neighbours each point has.</param>
/// <param name="Noise">How the distances are spoilt.</param>
/// <param name="Decimals">The tolerance is ten to minus this power.</param>
internal sealed record Awkward(
    int Dimension,
    (PointKind Kind, int Seed)[] Points,
    (int U, int V)[] Extra,
    Ordering Ordering,
    Noise Noise,
    int Decimals)
{
    private static readonly int[] UsualDecimals = [6, 9, 4, 3, 2];

    private static readonly Gen<PointKind> AnyKind = Gen.Int[-12, 7].Select(kind => (PointKind)Math.Max(kind, 0));

    public static Gen<Awkward> Any { get; } =
        Gen.Frequency((4, Of(AnyKind)), (1, Of(Gen.Const(PointKind.Lattice))), (1, Of(Gen.Const(PointKind.Generic))));

    public double Tolerance => Math.Pow(10, -Decimals);

    public SolverOptions Options => new() { Tolerance = Tolerance, Threads = 1, Limit = null };

    public static Gen<Awkward> Of(Gen<PointKind> kinds) =>
        from k in Gen.Int[1, 5]
        from points in Gen.Select(kinds, Gen.Int[0, 1_000_000]).Array[k + 1, k + 6]
        from extra in Gen.Select(Gen.Int[0, 1000], Gen.Int[0, 1000]).Array[0, 10]
        from ordering in Gen.Enum<Ordering>()
        from noise in Gen.Enum<Noise>()
        from decimals in Gen.Int[0, 4].Select(index => UsualDecimals[index])
        select new Awkward(k, points, extra, ordering, noise, decimals);

    /// <summary>The truth, and an instance that it meets within the tolerance.</summary>
    public (Embedding Truth, Instance Instance) Plant()
    {
        List<double[]> points = [new double[Dimension]];
        var pairs = new HashSet<(int U, int V)>();
        foreach ((PointKind kind, int seed) in Points)
        {
            var random = new SeededRandom(seed, points.Count);
            pairs.UnionWith([.. NeighboursOf(points.Count, random).Select(u => (u, points.Count))]);
            points.Add(NewPoint(kind, points, random));
        }

        int n = points.Count;
        pairs.UnionWith(Extra.Select(pair => (Math.Min(pair.U % n, pair.V % n), Math.Max(pair.U % n, pair.V % n))));
        int[] places = Places();
        var noise = new SeededRandom(Points[0].Seed);
        var truth = new Embedding(Dimension, [.. places.Index().OrderBy(v => v.Item).SelectMany(v => points[v.Index])]);
        IEnumerable<Edge> edges =
            from pair in pairs.Order()
            where pair.U != pair.V
            let u = places[pair.U]
            let v = places[pair.V]
            select new Edge(u, v, Math.Max(Spoil(truth.Distance(u, v), noise), 0));
        return (truth, new Instance(Dimension, n, edges, rounding: Noise == Noise.Rounded ? Tolerance : 0));
    }

    /// <summary>The same for the points that were made first, in the order that they have among the others.</summary>
    public (Embedding Truth, Instance Instance) PlantFirst(int count)
    {
        (Embedding truth, Instance instance) = Plant();
        int[] kept = [.. Places()[..count].Order()];
        return (new Embedding(Dimension, [.. kept.SelectMany(v => truth[v].ToArray())]), instance.Reordered(kept));
    }

    public override string ToString() =>
        $"K = {Dimension}, tolerance {Tolerance}, {Ordering}, noise {Noise}, points "
        + $"{string.Join(' ', Points.Select(point => point.Kind))}\n{Plant().Instance.ToList()}";

    /// <summary>For each point as it was made, its vertex.</summary>
    private int[] Places()
    {
        int[] places = [.. Enumerable.Range(0, Points.Length + 1)];
        if (Ordering == Ordering.Shuffled)
        {
            new SeededRandom(Points[0].Seed).Shuffle(places);
        }

        return places;
    }

    private IEnumerable<int> NeighboursOf(int v, SeededRandom random) => Ordering == Ordering.Dmdgp || v <= Dimension
        ? Enumerable.Range(1, Math.Min(v, Dimension)).Select(back => v - back)
        : random.Distinct(v, Dimension).Select(u => (int)u);

    private double[] NewPoint(PointKind kind, List<double[]> before, SeededRandom random)
    {
        double gap = Math.Pow(10, random.NextUniform(-9, -1));
        double[] recent = before[^random.Next(1, Math.Min(before.Count, 2) + 1)];
        return kind switch
        {
            PointKind.Lattice => Map(recent, _ => 1.5 * random.Next(4)),
            PointKind.Coincident => recent,
            PointKind.Close => Map(recent, x => x + gap * random.NextGaussian()),
            PointKind.Collinear => InFlatOf(2),
            PointKind.Coplanar => InFlatOf(Dimension),
            PointKind.NearlyCoplanar => Map(InFlatOf(Dimension), x => x + Math.Sqrt(gap) * random.NextGaussian() / 3),
            PointKind.Far => Map(recent, _ => 500 * random.NextGaussian()),
            _ => Map(recent, _ => random.NextUniform(0, 6)),
        };

        double[] InFlatOf(int count)
        {
            double[] point = before[^1];
            foreach (double[] other in before.TakeLast(count).SkipLast(1))
            {
                double share = random.NextUniform(-1, 1);
                point = [.. point.Select((x, axis) => x + share * (other[axis] - before[^1][axis]))];
            }

            return point;
        }

        static double[] Map(double[] point, Converter<double, double> change) => Array.ConvertAll(point, change);
    }

    private double Spoil(double length, SeededRandom random) => Noise switch
    {
        Noise.Rounded => Math.Round(length, Decimals),
        Noise.Uniform => length + 0.999 * Tolerance * random.NextUniform(-1, 1),
        Noise.Extreme => length + 0.999 * Tolerance * (2 * random.Next(2) - 1),
        _ => length,
    };
}
