using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Proteins.Folding.Dynamics;
using static Espalier.Proteins.Folding.Dynamics.Lanes;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>
/// The target's term for distance restraints. With d = (Σr⁻⁶)^(−1/6), it is the violation squared, continued as a
/// straight line beyond 1 Å so that a few wrong restraints cannot outweigh the rest, plus a weak pull inwards.
/// </summary>
internal sealed class DistanceTerm(DistanceTable table, BatchPose pose, Wide[] swaps)
{
    private const float PullWeight = 0.05f;

    /// <summary>The stretch, in ångströms, beyond which the pull grows no stronger.</summary>
    private const float PullCap = 2;

    /// <summary>Added to r², so that atoms on one spot give no infinity.</summary>
    private const float Softening = 1e-4f;

    /// <summary>Each step is done for this many rows before the next, so that their square roots overlap.</summary>
    private const int Run = 32;

    private readonly SiteCloud cloud = new(table, pose, swaps);
    private readonly AlignedArray<Wide> eighthPowers =
        new(table.Rows.Select(row => row.Count).OrderDescending().Take(Run).Sum());

    private readonly AlignedArray<Wide> factors = new(Run), distances = new(Run);

    /// <summary>For each row, the lanes in which it is of the alternative that is best met.</summary>
    private readonly Wide[] chosen = new Wide[table.Rows.Length - table.PlainCount];

    /// <summary>The weight of a violation squared. The pull does not grow with it.</summary>
    public float Stiffness { get; set; } = 1;

    /// <summary>Only the distances between residues that are at most this far apart in the sequence count.</summary>
    public int Separation { get; set; } = int.MaxValue;

    /// <summary>Returns the term's value, and adds its gradient to the pose's.</summary>
    public Wide Evaluate()
    {
        cloud.Place();
        ChooseAlternatives();
        Wide total = Wide.Zero;
        for (int first = 0, count; first < table.Rows.Length; first += count)
        {
            bool areSingle = first < table.SingleCount;
            count = Math.Min(Run, (areSingle ? table.SingleCount : table.Rows.Length) - first);
            ReadOnlySpan<DistanceRow> rows = table.Rows.AsSpan(first, count);
            if (areSingle)
            {
                MeasureSingles(table.Pairs.AsSpan(first, count));
                total += Penalize(rows, first);
                SpreadSingles(table.Pairs.AsSpan(first, count));
            }
            else
            {
                MeasureSums(rows);
                total += Penalize(rows, first);
                SpreadSums(rows);
            }
        }

        cloud.PullBack();
        return total;
    }

    /// <summary>Swaps each stereo pair whose restraints are then better met, one pair after another.</summary>
    public void AssignStereoPairs()
    {
        for (int pair = 0; pair < table.RowsOfStereoPair.Length; pair++)
        {
            Wide before = ValueOf(table.RowsOfStereoPair[pair], onlyChosen: true);
            cloud.Swap(pair, Wide.AllBitsSet);
            Wide after = ValueOf(table.RowsOfStereoPair[pair], onlyChosen: true);
            cloud.Swap(pair, Vector256.GreaterThanOrEqual(after, before));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide SoftSquare(in WideVector d) => Fma(d.X, d.X, Fma(d.Y, d.Y, Fma(d.Z, d.Z, All(Softening))));

    /// <summary>Fills in each row's distance, and the factor that turns its slope into its pair's force.</summary>
    private void MeasureSingles(ReadOnlySpan<(int A, int B)> pairs)
    {
        Span<WideVector> positions = pose.Positions;
        Span<Wide> factor = factors.Span, distance = distances.Span;
        for (int i = 0; i < pairs.Length; i++)
        {
            distance[i] = SoftSquare(positions[pairs[i].A] - positions[pairs[i].B]);
        }

        for (int i = 0; i < pairs.Length; i++)
        {
            distance[i] = Vector256.Sqrt(distance[i]);
            factor[i] = Wide.One / distance[i];
        }
    }

    private void SpreadSingles(ReadOnlySpan<(int A, int B)> pairs)
    {
        Span<WideVector> positions = pose.Positions, gradient = pose.Gradient;
        Span<Wide> factor = factors.Span;
        for (int i = 0; i < pairs.Length; i++)
        {
            (int a, int b) = pairs[i];
            WideVector push = factor[i] * (positions[a] - positions[b]);
            gradient[a] += push;
            gradient[b] -= push;
        }
    }

    /// <summary>The derivative of d by one end of a pair is d⁷·r⁻⁸ times the pair's difference, and d⁶ = 1/Σ.</summary>
    private void MeasureSums(ReadOnlySpan<DistanceRow> rows)
    {
        Span<WideVector> positions = pose.Positions;
        Span<Wide> powers = eighthPowers.Span, sums = factors.Span;
        for (int i = 0, next = 0; i < rows.Length; i++)
        {
            Wide sum = All(1e-30f);
            foreach ((int a, int b) in PairsOf(rows[i]))
            {
                Wide inverse = Wide.One / SoftSquare(positions[a] - positions[b]), fourth = inverse * inverse;
                powers[next++] = fourth * fourth;
                sum = Fma(fourth, inverse, sum);
            }

            sums[i] = sum;
        }

        Span<Wide> distance = distances.Span;
        for (int i = 0; i < rows.Length; i++)
        {
            distance[i] = InverseSixthRoot(sums[i]);
            sums[i] = distance[i] / sums[i];
        }
    }

    /// <summary>Multiplies each row's factor by its slope.</summary>
    private Wide Penalize(ReadOnlySpan<DistanceRow> rows, int first)
    {
        Span<Wide> factor = factors.Span, distance = distances.Span;
        Wide total = Wide.Zero;
        for (int i = 0; i < rows.Length; i++)
        {
            Wide weight = WeightOf(rows[i]);
            if (first + i >= table.PlainCount)
            {
                weight &= chosen[first + i - table.PlainCount];
            }

            total = Fma(weight, Penalty(rows[i], distance[i], out Wide slope), total);
            factor[i] *= weight * slope;
        }

        return total;
    }

    private void SpreadSums(ReadOnlySpan<DistanceRow> rows)
    {
        Span<WideVector> positions = pose.Positions, gradient = pose.Gradient;
        Span<Wide> powers = eighthPowers.Span, factor = factors.Span;
        for (int i = 0, next = 0; i < rows.Length; i++)
        {
            foreach ((int a, int b) in PairsOf(rows[i]))
            {
                WideVector push = factor[i] * powers[next++] * (positions[a] - positions[b]);
                gradient[a] += push;
                gradient[b] -= push;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<(int A, int B)> PairsOf(in DistanceRow row) =>
        table.Pairs.AsSpan(row.First, row.Separation <= Separation ? row.Count : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Wide WeightOf(in DistanceRow row) => row.Separation <= Separation ? All(row.Weight) : Wide.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Wide Penalty(in DistanceRow row, Wide distance, out Wide slope)
    {
        Wide excess = distance - Vector256.MinNative(Vector256.MaxNative(distance, All(row.Lower)), All(row.Upper));
        Wide stretch = Positive(distance - All(row.PullStart));
        Wide capped = Clamp(excess, Wide.One), cappedStretch = Vector256.MinNative(stretch, All(PullCap));
        Wide force = Stiffness * capped, pull = PullWeight * cappedStretch;
        slope = 2 * (force + pull);
        return Fma(force, excess + excess - capped, pull * (stretch + stretch - cappedStretch));
    }

    private void ChooseAlternatives()
    {
        foreach (int[][] alternatives in table.Choices)
        {
            var best = new BestAlternative();
            for (int i = 0; i < alternatives.Length; i++)
            {
                best.Offer(i, ValueOf(alternatives[i], onlyChosen: false));
            }

            for (int i = 0; i < alternatives.Length; i++)
            {
                foreach (int row in alternatives[i])
                {
                    chosen[row - table.PlainCount] = best.LanesOf(i);
                }
            }
        }
    }

    private Wide ValueOf(int[] rows, bool onlyChosen)
    {
        Span<WideVector> positions = pose.Positions;
        Wide total = Wide.Zero;
        foreach (int row in rows)
        {
            Wide sum = All(1e-30f);
            foreach ((int a, int b) in PairsOf(table.Rows[row]))
            {
                Wide inverse = Wide.One / SoftSquare(positions[a] - positions[b]);
                sum = Fma(inverse * inverse, inverse, sum);
            }

            Wide value = WeightOf(table.Rows[row]) * Penalty(table.Rows[row], InverseSixthRoot(sum), out _);
            total += onlyChosen && row >= table.PlainCount ? value & chosen[row - table.PlainCount] : value;
        }

        return total;
    }
}
