using System.Runtime.InteropServices;

namespace Espalier.Numerics;

/// <summary>
/// Arrays that Linux is asked to back with 2 MB pages. On a virtual machine the first touch of 2 MB takes 6 ms in small
/// pages, which is longer than a large protein takes to solve, and 0.3 ms in one huge page. The hint covers only an
/// array of our own, which the collector frees like any other; where the kernel refuses it, nothing changes.
/// </summary>
internal static partial class HugePages
{
    public const int PageBytes = 2 << 20;

    /// <summary>Fewer small pages than this cost less than clearing a huge one.</summary>
    private const int MinBytes = 128 << 10;

    private const int UseHugePages = 14;

    /// <summary>Room for at least <paramref name="length"/> items, not cleared.</summary>
    public static unsafe ArraySegment<T> Allocate<T>(int length)
        where T : unmanaged
    {
        long bytes = (long)length * sizeof(T);
        if (bytes < MinBytes || !OperatingSystem.IsLinux())
        {
            return GC.AllocateUninitializedArray<T>(length);
        }

        // One page more than is used leaves room to start on a boundary. What is never touched costs nothing.
        long usedBytes = (bytes + sizeof(T) + PageBytes - 1) / PageBytes * PageBytes;
        T[] array = GC.AllocateUninitializedArray<T>((int)((usedBytes + PageBytes) / sizeof(T)) + 1);
        fixed (T* first = array)
        {
            int skippedBytes = (int)(-(long)first & (PageBytes - 1));
            _ = madvise((byte*)first + skippedBytes, (nuint)usedBytes, UseHugePages);
            int offset = (skippedBytes + sizeof(T) - 1) / sizeof(T);
            return new ArraySegment<T>(array, offset, (int)(usedBytes / sizeof(T)) - 1);
        }
    }

    /// <summary>Asks for the whole huge pages that lie within a new array, and returns it.</summary>
    public static unsafe T[] Prefer<T>(T[] array)
        where T : unmanaged
    {
        fixed (T* first = array)
        {
            long start = ((long)first + PageBytes - 1) & -PageBytes, end = (long)(first + array.Length) & -PageBytes;
            if (start < end && OperatingSystem.IsLinux())
            {
                _ = madvise((byte*)start, (nuint)(end - start), UseHugePages);
            }
        }

        return array;
    }

    [LibraryImport("libc")]
    private static unsafe partial int madvise(byte* address, nuint length, int advice);
}
