using System.Runtime.InteropServices;

namespace Espalier.Native;

/// <summary>The functions of <c>espalier.h</c>. An exception that left one would end the caller's process.</summary>
internal static unsafe class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "espalier_start")]
    public static nint Start(byte* request, NativeArray* arrays, int count, nint earlier)
    {
        try
        {
            var job = new Job();
            job.Start(() => Commands.Prepare(
                new Request(TextAt(request), new ReadOnlySpan<NativeArray>(arrays, count)),
                earlier == 0 ? null : JobAt(earlier).Answer));
            return GCHandle<Job>.ToIntPtr(new GCHandle<Job>(job));
        }
        catch (OutOfMemoryException)
        {
            return 0;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "espalier_wait")]
    public static int Wait(nint job, int milliseconds) =>
        (int)JobAt(job).Wait(Math.Max(milliseconds, Timeout.Infinite));

    [UnmanagedCallersOnly(EntryPoint = "espalier_cancel")]
    public static void Cancel(nint job) => JobAt(job).Cancel();

    [UnmanagedCallersOnly(EntryPoint = "espalier_get")]
    public static long Get(nint job, byte* name, byte* buffer, long capacity)
    {
        try
        {
            Output? output = JobAt(job).Find(TextAt(name));
            if (output is not null && output.Size <= capacity)
            {
                output.CopyTo(buffer);
            }

            return output?.Size ?? -1;
        }
        catch (OutOfMemoryException)
        {
            return -1;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "espalier_free")]
    public static void Free(nint job)
    {
        if (job != 0)
        {
            using var handle = GCHandle<Job>.FromIntPtr(job);
            handle.Target.Cancel();
        }
    }

    private static Job JobAt(nint handle) => GCHandle<Job>.FromIntPtr(handle).Target;

    private static string TextAt(byte* text) => Marshal.PtrToStringUTF8((nint)text) ?? "";
}
