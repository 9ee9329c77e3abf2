using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Espalier.Proteins.Folding.Dynamics;

/// <summary>An array that starts on a cache line. In a plain one, every other SIMD load would straddle two.</summary>
internal readonly struct AlignedArray<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly byte[] bytes;
    private readonly int offset, length;

    public AlignedArray(int length)
    {
        this.length = length;
        bytes = GC.AllocateArray<byte>(checked(length * Unsafe.SizeOf<T>() + CacheLine), pinned: true);
        offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) & (CacheLine - 1));
    }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref bytes[offset]), length);
    }
}
