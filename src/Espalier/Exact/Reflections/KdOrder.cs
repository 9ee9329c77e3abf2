using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Exact.Reflections;

/// <summary>
/// A cloud's indices in the order of a balanced k-d tree, so that each aligned run of 2^j of them is compact. Only the
/// speed of a join depends on the order, so it is made in single precision, and on the first three axes.
/// </summary>
internal sealed class KdOrder
{
    public const int LeafSize = 128;

    public const int BytesPerPoint = 16;

    private const int SampleSize = 32;

    private readonly Entry[] entries;

    private KdOrder(Entry[] entries) => this.entries = entries;

    public int LeafCount => entries.Length / LeafSize;

    public int this[int position] => entries[position].Index;

    /// <summary>Orders a cloud of at least <see cref="LeafSize"/> points, whose extent is about 1 / scale.</summary>
    public static KdOrder Of<TGeometry>(
        ReflectedCloud<TGeometry> cloud, double scale, int threads, CancellationToken stop)
        where TGeometry : struct, IGeometry
    {
        Entry[] entries = HugePages.Prefer(GC.AllocateUninitializedArray<Entry>(cloud.Count));
        Span<double> point = new double[Math.Max(cloud.Geometry.Dimension, 3)], first = new double[point.Length];
        cloud.Locate(0, first);
        for (int index = 0; index < entries.Length; index++)
        {
            stop.ThrowIfCancellationRequested();
            cloud.Locate(index, point);
            entries[index] = new Entry(
                (float)((point[0] - first[0]) * scale),
                (float)((point[1] - first[1]) * scale),
                (float)((point[2] - first[2]) * scale),
                index);
        }

        int parts = 1;
        for (; parts < threads && entries.Length / parts > 1 << 12; parts *= 2)
        {
            int size = entries.Length / parts;
            Workers.For(parts, threads, part => Halve(entries.AsSpan(part * size, size)));
        }

        int partSize = entries.Length / parts;
        Workers.For(parts, threads, part => Split(entries.AsSpan(part * partSize, partSize), stop));
        return new KdOrder(entries);
    }

    private static void Split(Span<Entry> run, CancellationToken stop)
    {
        if (run.Length >= 1 << 16)
        {
            stop.ThrowIfCancellationRequested();
        }

        if (run.Length > LeafSize)
        {
            Halve(run);
            Split(run[..(run.Length / 2)], stop);
            Split(run[(run.Length / 2)..], stop);
        }
    }

    /// <summary>Quickselect: moves the lower half along the widest axis to the front.</summary>
    private static void Halve(Span<Entry> run)
    {
        int axis = WidestAxis(run), wanted = run.Length / 2;
        Span<float> sample = stackalloc float[SampleSize];
        while (wanted > 0 && wanted < run.Length)
        {
            // A pivot from the right quantile of a sample leaves little for the next round.
            Span<float> keys = sample[..Math.Clamp(run.Length / 32, 1, SampleSize)];
            for (int i = 0; i < keys.Length; i++)
            {
                keys[i] = Key(ref run[(int)((2L * i + 1) * run.Length / (2 * keys.Length))], axis);
            }

            keys.Sort();
            float pivot = keys[(int)((long)wanted * keys.Length / run.Length)];
            int below = Partition(run, axis, pivot);
            if (below == 0)
            {
                // The pivot is the least key, so those that equal it go to the front.
                below = Partition(run, axis, MathF.BitIncrement(pivot));
                if (below == 0 || below >= wanted)
                {
                    return;
                }
            }

            if (wanted < below)
            {
                run = run[..below];
            }
            else
            {
                run = run[below..];
                wanted -= below;
            }
        }
    }

    /// <summary>Lomuto's partition, which always swaps and so has no branch to mispredict.</summary>
    private static int Partition(Span<Entry> run, int axis, float pivot)
    {
        int below = 0;
        for (int i = 0; i < run.Length; i++)
        {
            int isBelow = Key(ref run[i], axis) < pivot ? 1 : 0;
            (run[i], run[below]) = (run[below], run[i]);
            below += isBelow;
        }

        return below;
    }

    private static int WidestAxis(Span<Entry> run)
    {
        Vector128<float> low = Vector128.Create(float.MaxValue), high = -low;
        for (int i = 0; i < run.Length; i += 1 + run.Length / (2 * SampleSize))
        {
            var point = Vector128.Create(run[i].X, run[i].Y, run[i].Z, 0);
            low = Vector128.MinNative(low, point);
            high = Vector128.MaxNative(high, point);
        }

        Vector128<float> extent = high - low;
        return extent[0] >= extent[1] && extent[0] >= extent[2] ? 0 : extent[1] >= extent[2] ? 1 : 2;
    }

    private static float Key(ref Entry entry, int axis) => Unsafe.Add(ref Unsafe.As<Entry, float>(ref entry), axis);

    private readonly record struct Entry(float X, float Y, float Z, int Index);
}
