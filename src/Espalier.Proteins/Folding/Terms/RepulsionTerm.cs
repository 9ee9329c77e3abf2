using System.Numerics;
using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Proteins.Folding.Dynamics;
using static Espalier.Proteins.Folding.Dynamics.Lanes;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>The target's term against overlapping atoms: the overlap squared.</summary>
internal static class RepulsionTerm
{
    /// <summary>The overlap, in ångströms, at which heavy atoms meet their hard core.</summary>
    private const float CoreOverlap = 0.2f;

    /// <summary>Pairs are sifted so many at a time, since a branch on each would be foreseen badly.</summary>
    private const int Run = 256, Group = 64;

    /// <summary>Returns the term's value, and adds its gradient to the pose's.</summary>
    /// <param name="pose">The atoms.</param>
    /// <param name="pairs">Those that may touch.</param>
    /// <param name="weight">The weight of an overlap squared.</param>
    /// <param name="core">The further weight on the deep overlaps of heavy atoms.</param>
    public static Wide Evaluate(BatchPose pose, ReadOnlySpan<Neighbours> pairs, float weight, float core)
    {
        Span<int> touching = stackalloc int[Run];
        Wide total = Wide.Zero;
        for (int first = 0; first < pairs.Length; first += Run)
        {
            ReadOnlySpan<Neighbours> run = pairs.Slice(first, Math.Min(Run, pairs.Length - first));

            // The sum goes on from run to run, or its rounding would depend on the other lanes' pairs.
            total = Repel(pose, run, touching[..Sift(pose.Positions, run, touching)], weight, core, total);
        }

        return total;
    }

    /// <summary>Lists the pairs that touch, each with its lanes. Packing them is quicker in its own loop.</summary>
    private static int Sift(ReadOnlySpan<WideVector> positions, ReadOnlySpan<Neighbours> pairs, Span<int> touching)
    {
        for (int i = 0; i < pairs.Length; i++)
        {
            ref readonly Neighbours pair = ref pairs[i];
            Wide square = (positions[pair.A] - positions[pair.B]).LengthSquared, contact = All(pair.Contact);
            uint lanes = Vector256.LessThan(square, contact * contact).ExtractMostSignificantBits();
            touching[i] = (int)lanes & pair.NearLanes;
        }

        int count = 0;
        for (int first = 0; first < pairs.Length; first += Group)
        {
            ulong found = 0;
            for (int i = 0; i < Group; i += Count)
            {
                var lanes = Vector256.Create<int>(touching[(first + i)..]);
                found |= (ulong)Vector256.GreaterThan(lanes, Vector256<int>.Zero).ExtractMostSignificantBits() << i;
            }

            for (found &= ulong.MaxValue >> Math.Max(first + Group - pairs.Length, 0); found != 0; found &= found - 1)
            {
                int i = first + BitOperations.TrailingZeroCount(found);
                touching[count++] = i << Count | touching[i];
            }
        }

        return count;
    }

    private static Wide Repel(
        BatchPose pose, ReadOnlySpan<Neighbours> pairs, Span<int> touching, float weight, float core, Wide total)
    {
        Span<WideVector> positions = pose.Positions, gradient = pose.Gradient;
        Vector256<int> bits = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128);
        foreach (int touch in touching)
        {
            ref readonly Neighbours pair = ref pairs[touch >> Count];
            WideVector difference = positions[pair.A] - positions[pair.B];
            Wide distance = Vector256.Sqrt(difference.LengthSquared + All(1e-8f));
            Wide touches = Vector256.Equals(Vector256.Create(touch) & bits, bits).AsSingle();
            Wide overlap = (All(pair.Contact) - distance) & touches, force = weight * overlap;
            total = Fma(force, overlap, total);
            if (core > 0 && pair.AreHeavy)
            {
                Wide depth = Positive(overlap - All(CoreOverlap));
                total = Fma(core * depth, depth, total);
                force += core * depth;
            }

            WideVector push = (force + force) / distance * difference;
            gradient[pair.A] -= push;
            gradient[pair.B] += push;
        }

        return total;
    }
}
