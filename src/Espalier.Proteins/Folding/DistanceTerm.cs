using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Espalier.Proteins.Restraints;
using Wide = System.Runtime.Intrinsics.Vector256<float>;

namespace Espalier.Proteins.Folding;

/// <summary>
/// The target's term for distance restraints. With d = (Σr⁻⁶)^(−1/6), it is the violation squared, continued as a
/// straight line beyond 1 Å so that a few wrong restraints cannot outweigh the rest, plus a weak pull inwards.
/// </summary>
internal sealed class DistanceTerm(DistanceTable table, SiteCloud cloud)
{
    private const int Lanes = DistanceTable.Lanes;

    private const float PullWeight = 0.05f;

    /// <summary>The stretch, in ångströms, beyond which the pull grows no stronger.</summary>
    private const float PullCap = 2;

    /// <summary>Added to r², so that atoms on one spot give no infinity.</summary>
    private const float Softening = 1e-4f;

    private readonly float[] admitted = new float[table.Lower.Length];
    private readonly float[] weights = new float[table.Lower.Length];
    private readonly Wide[] eighthPowers = new Wide[table.RowCounts.DefaultIfEmpty().Max()];

    /// <summary>The weight of a violation squared. The pull does not grow with it.</summary>
    public float Stiffness { get; set; } = 1;

    /// <summary>Gives each term its weight, or switches it off.</summary>
    public void Admit(Func<Term, bool> isAdmitted)
    {
        for (int i = 0; i < table.Terms.Length; i++)
        {
            weights[i] = admitted[i] = isAdmitted(table.Terms[i]) ? (float)table.Terms[i].Weight : 0;
        }
    }

    /// <summary>Returns the term's value, and adds its gradient to the cloud's.</summary>
    public double Evaluate()
    {
        ChooseAlternatives();
        Wide total = Wide.Zero;
        for (int batch = 0, start = 0; batch < table.RowCounts.Length; batch++)
        {
            ReadOnlySpan<int> rows = table.Rows.AsSpan(start, 2 * Lanes * table.RowCounts[batch]);
            start += rows.Length;
            Wide weight = Vector256.Create(weights, batch * Lanes);
            if (weight == Wide.Zero)
            {
                continue;
            }

            Wide sum = SumInversePowers(rows), distance = InverseSixthRoot(sum);
            total += weight * Penalty(batch * Lanes, distance, out Wide slope);

            // The derivative of d by one end of a pair is d⁷·r⁻⁸ times the pair's difference, and d⁶ = 1/Σ.
            Spread(rows, weight * slope * distance / sum);
        }

        return Vector256.Sum(total);
    }

    /// <summary>Swaps each stereo pair whose restraints are then better met, one pair after another.</summary>
    public void AssignStereoPairs()
    {
        for (int pair = 0; pair < table.TermsOfStereoPair.Length; pair++)
        {
            float before = Sum(table.TermsOfStereoPair[pair], weights);
            cloud.Swap(pair);
            if (Sum(table.TermsOfStereoPair[pair], weights) >= before)
            {
                cloud.Swap(pair);
            }
        }
    }

    /// <summary>Newton's method on y⁻⁶ = x, from a guess made by dividing the float's exponent by −6.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide InverseSixthRoot(Wide x)
    {
        Wide bits = Vector256.Create(1.24245e9f) - Vector256.ConvertToSingle(x.AsInt32()) * (1f / 6);
        Wide y = Vector256.ConvertToInt32Native(bits).AsSingle(), sixth = x * (1f / 6);
        for (int step = 0; step < 3; step++)
        {
            Wide square = y * y;
            y *= Vector256.Create(7f / 6) - sixth * square * (square * square);
        }

        return y;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide SquaredLengths(ref Vector128<float> positions, ref int row)
    {
        Wide a = Squares(ref positions, ref row, 0), b = Squares(ref positions, ref row, 1);
        Wide c = Squares(ref positions, ref row, 2), d = Squares(ref positions, ref row, 3);
        return AddPairs(AddPairs(a, b), AddPairs(c, d));
    }

    /// <summary>The squared differences of two pairs of a row, one in each half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Squares(ref Vector128<float> positions, ref int row, int lane)
    {
        int low = 2 * lane, high = low + Lanes;
        Wide difference = Vector256.Create(At(ref positions, ref row, low), At(ref positions, ref row, high))
            - Vector256.Create(At(ref positions, ref row, low + 1), At(ref positions, ref row, high + 1));
        return difference * difference;
    }

    /// <summary>Within each half: a₀ + a₁, a₂ + a₃, b₀ + b₁, b₂ + b₃.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide AddPairs(Wide a, Wide b) => Avx.IsSupported
        ? Avx.Shuffle(a, b, 0b10_00_10_00) + Avx.Shuffle(a, b, 0b11_01_11_01)
        : Vector256.Create(a[0], a[2], b[0], b[2], a[4], a[6], b[4], b[6])
            + Vector256.Create(a[1], a[3], b[1], b[3], a[5], a[7], b[5], b[7]);

    /// <summary>The site that an entry of a row names. The table holds only valid sites, so none is checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector128<float> At(ref Vector128<float> sites, ref int row, int entry) =>
        ref Unsafe.Add(ref sites, (uint)Unsafe.Add(ref row, entry));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Wide SumInversePowers(ReadOnlySpan<int> rows)
    {
        ref Vector128<float> positions = ref MemoryMarshal.GetArrayDataReference(cloud.Positions);
        Wide sum = Wide.Zero;
        for (int row = 0; 2 * Lanes * row < rows.Length; row++)
        {
            ref int pairs = ref Unsafe.AsRef(in rows[2 * Lanes * row]);
            Wide inverse = Wide.One / (SquaredLengths(ref positions, ref pairs) + Vector256.Create(Softening));
            Wide sixth = inverse * inverse * inverse;
            eighthPowers[row] = sixth * inverse;
            sum += sixth;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Wide Penalty(int first, Wide distance, out Wide slope)
    {
        Wide excess = Vector256.MaxNative(distance - Vector256.Create(table.Upper, first), Wide.Zero)
            + Vector256.MinNative(distance - Vector256.Create(table.Lower, first), Wide.Zero);
        Wide capped = Vector256.ClampNative(excess, -Wide.One, Wide.One);
        Wide stretch = Vector256.MaxNative(distance - Vector256.Create(table.PullStart, first), Wide.Zero);
        Wide cappedStretch = Vector256.MinNative(stretch, Vector256.Create(PullCap));
        slope = 2 * (Stiffness * capped + PullWeight * cappedStretch);
        return Stiffness * capped * (2 * excess - capped) + PullWeight * cappedStretch * (2 * stretch - cappedStretch);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Spread(ReadOnlySpan<int> rows, Wide factor)
    {
        ref Vector128<float> positions = ref MemoryMarshal.GetArrayDataReference(cloud.Positions);
        ref Vector128<float> gradient = ref MemoryMarshal.GetArrayDataReference(cloud.Gradient);
        ReadOnlySpan<float> powers = MemoryMarshal.Cast<Wide, float>(eighthPowers);
        for (int row = 0; 2 * Lanes * row < rows.Length; row++)
        {
            eighthPowers[row] *= factor;
            ref int pairs = ref Unsafe.AsRef(in rows[2 * Lanes * row]);
            ReadOnlySpan<float> scales = powers.Slice(Lanes * row, Lanes);
            for (int lane = 0; lane < Lanes; lane++)
            {
                nuint a = (uint)Unsafe.Add(ref pairs, 2 * lane), b = (uint)Unsafe.Add(ref pairs, 2 * lane + 1);
                Vector128<float> push = scales[lane] * (Unsafe.Add(ref positions, a) - Unsafe.Add(ref positions, b));
                Unsafe.Add(ref gradient, a) += push;
                Unsafe.Add(ref gradient, b) -= push;
            }
        }
    }

    /// <summary>Of each restraint's alternatives, only the one that is best met counts.</summary>
    private void ChooseAlternatives()
    {
        foreach (int[][] alternatives in table.Choices)
        {
            int[] best = alternatives[0];
            float minValue = float.PositiveInfinity;
            foreach (int[] terms in alternatives)
            {
                float value = Sum(terms, admitted);
                if (value < minValue)
                {
                    best = terms;
                    minValue = value;
                }
            }

            foreach (int[] terms in alternatives)
            {
                foreach (int term in terms)
                {
                    weights[term] = terms == best ? admitted[term] : 0;
                }
            }
        }
    }

    /// <summary>The value of a few terms, one at a time.</summary>
    private float Sum(int[] terms, float[] weightOf)
    {
        float total = 0;
        foreach (int term in terms)
        {
            int[] sites = table.Terms[term].Sites;
            float sum = 0;
            for (int i = 0; i < sites.Length; i += 2)
            {
                Vector128<float> difference = cloud.Positions[sites[i]] - cloud.Positions[sites[i + 1]];
                float square = Vector128.Dot(difference, difference) + Softening;
                sum += 1 / (square * square * square);
            }

            (int batch, int lane) = Math.DivRem(term, Lanes);
            total += weightOf[term] * Penalty(batch * Lanes, InverseSixthRoot(Vector256.Create(sum)), out _)[lane];
        }

        return total;
    }
}
