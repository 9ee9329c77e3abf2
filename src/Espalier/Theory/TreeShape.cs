using System.Numerics;
using Espalier.Rigidity;

namespace Espalier.Theory;

/// <summary>The most reflections that the default method must decide at once, and the edge that decides them.</summary>
internal readonly record struct HardestStep(int Size, Edge Edge)
{
    /// <summary>
    /// Fitted on two cores: 0.02 s at 30 reflections, 0.15 s at 36, and threefold for each further two.
    /// </summary>
    public double Seconds => 0.15 * Math.Pow(Size < 36 ? Math.Cbrt(0.15 / 0.02) : 3, (Size - 36) / 2.0);
}

/// <summary>Consecutive vertices over which the tree bulges, and log₂ of its greatest width there.</summary>
internal readonly record struct WideStretch(int First, int Last, int Log2Width);

/// <summary>A pair whose distance, once known, would leave one solution in 2^<paramref name="Covered"/>.</summary>
internal readonly record struct SuggestedPair(int U, int V, int Covered);

/// <summary>
/// The Branch-and-Prune tree of a DMDGP order. Every figure assumes that the instance has a solution and that its
/// distances are exact and generic.
/// </summary>
public sealed class TreeShape
{
    private const int Few = 3;

    private readonly Instance instance;
    private readonly int[] log2Widths;
    private readonly int[] symmetryVertices;

    internal TreeShape(Instance instance)
    {
        this.instance = instance;
        log2Widths = TreeWidths.Log2(instance, out symmetryVertices);
        Log2MaxWidth = log2Widths.Max();
        Nodes = SumOfPowersOfTwo(log2Widths, Log2MaxWidth);
        Cases = new PolynomialCases(instance);
    }

    /// <summary>The positions, ascending, of the vertices whose reflection no pruning edge covers.</summary>
    public IReadOnlyList<int> SymmetryVertices => symmetryVertices.AsReadOnly();

    /// <summary>The number of solutions, mirror images counted separately.</summary>
    public BigInteger Solutions => BigInteger.One << symmetryVertices.Length;

    /// <summary>For each vertex, log₂ of the number of feasible nodes on its level.</summary>
    public IReadOnlyList<int> Log2Widths => log2Widths.AsReadOnly();

    /// <summary>The greatest of <see cref="Log2Widths"/>.</summary>
    public int Log2MaxWidth { get; }

    /// <summary>The feasible nodes on all levels.</summary>
    public BigInteger Nodes { get; }

    /// <summary>From where on each of the paper's polynomial cases holds.</summary>
    public PolynomialCases Cases { get; }

    /// <summary>The hardest step, or null if there is no pruning edge.</summary>
    internal HardestStep? FindHardestStep() =>
        Schedule.HardestStep(instance) is ( > 0 and int size, int edge) ? new(size, instance.Edges[edge]) : null;

    /// <summary>The widest few bulges, and the last levels if the tree ends at least as wide.</summary>
    internal List<WideStretch> FindWidestStretches()
    {
        int last = log2Widths.Length - 1;
        var ending = new WideStretch(symmetryVertices.LastOrDefault(), last, log2Widths[last]);
        List<WideStretch> bulges = [.. Bulges().OrderByDescending(bulge => bulge.Log2Width).Take(Few)];
        return bulges.Count > 0 && bulges[0].Log2Width > ending.Log2Width ? bulges : [ending];
    }

    /// <summary>The shortest pair that covers all the ambiguity, then those that cover its largest clusters.</summary>
    internal List<SuggestedPair> SuggestPairs()
    {
        // No distance tells the mirror images apart, so the first symmetry vertex stays.
        int k = instance.Dimension, count = symmetryVertices.Length;
        var clusters = new List<SuggestedPair>();
        for (int first = 1, last = 1; last < count; last++)
        {
            if (last + 1 == count || symmetryVertices[last + 1] - symmetryVertices[last] > k + 1)
            {
                clusters.Add(Covering(first, last));
                first = last + 1;
            }
        }

        return clusters.Count <= 1
            ? clusters
            : [Covering(1, count - 1), .. clusters.OrderByDescending(pair => pair.Covered).Take(Few)];

        SuggestedPair Covering(int first, int last) =>
            new(symmetryVertices[first] - k - 1, symmetryVertices[last], last - first + 1);
    }

    /// <summary>Counts each power and carries once, since adding them one by one would take quadratic time.</summary>
    private static BigInteger SumOfPowersOfTwo(int[] exponents, int largest)
    {
        var counts = new int[largest + 33];
        foreach (int exponent in exponents)
        {
            counts[exponent]++;
        }

        var bytes = new byte[counts.Length / 8 + 1];
        for (int bit = 0, carry = 0; bit < counts.Length; bit++, carry >>= 1)
        {
            carry += counts[bit];
            bytes[bit / 8] |= (byte)((carry & 1) << (bit % 8));
        }

        return new BigInteger(bytes, isUnsigned: true);
    }

    /// <summary>The runs of levels that hold nodes which a later edge will prune.</summary>
    private IEnumerable<WideStretch> Bulges()
    {
        for (int v = 0, first = 0, lasting = 0, peak = 0; v < log2Widths.Length; v++)
        {
            lasting += lasting < symmetryVertices.Length && symmetryVertices[lasting] == v ? 1 : 0;
            if (log2Widths[v] > lasting)
            {
                peak = Math.Max(peak, log2Widths[v]);
                continue;
            }

            if (first < v)
            {
                yield return new WideStretch(first, v - 1, peak);
            }

            first = v + 1;
            peak = 0;
        }
    }
}
