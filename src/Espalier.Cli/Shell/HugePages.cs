using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Espalier.Cli.Shell;

/// <summary>
/// Asks Linux to back the managed heap with 2 MB pages. On a virtual machine the first touch of 2 MB takes 6 ms in
/// small pages, which is longer than a large protein takes to solve, and 0.3 ms in one huge page. These are only hints:
/// where the kernel refuses them, nothing changes.
/// </summary>
internal static partial class HugePages
{
    private const int ReadAndWrite = 3;
    private const int UseHugePages = 14;
    private const int IncludeInDumps = 17;
    private const int CollapseNow = 25;
    private const nuint PageSize = 2 << 20;

    public static unsafe void Request()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess || RuntimeFeature.IsDynamicCodeSupported)
        {
            return;
        }

        // The collector reserves its whole heap as one range, and a new object shows where it has got to.
        fixed (byte* newest = GC.AllocateUninitializedArray<byte>(2048))
        {
            nuint page = (nuint)newest & ~(PageSize - 1);
            _ = madvise(page, unchecked(4096 * PageSize), UseHugePages);

            // It opens that range 64 KB at a time, too little for a huge page, so we open the first two as it would.
            _ = mprotect(page, 2 * PageSize, ReadAndWrite);
            _ = madvise(page, 2 * PageSize, IncludeInDumps);
            _ = madvise(page, PageSize, CollapseNow);
        }
    }

    [LibraryImport("libc")]
    private static partial int madvise(nuint address, nuint length, int advice);

    [LibraryImport("libc")]
    private static partial int mprotect(nuint address, nuint length, int protection);
}
