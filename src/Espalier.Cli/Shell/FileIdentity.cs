using System.Runtime.InteropServices;
using Espalier.Formats.Text;

namespace Espalier.Cli.Shell;

/// <summary>
/// Tells whether two paths lead to one file. Linux gives its device and inode, which see through hard links and mounts
/// too. Elsewhere its path, free of symbolic links, has to do.
/// </summary>
internal static partial class FileIdentity
{
    private const int StandardInput = 0;
    private const int WorkingDirectory = -100;
    private const int OfDescriptor = 0x1000;
    private const uint TypeAndInode = 0x101;

    /// <summary>
    /// A key that is equal for the same file, even one yet to be made. Null for a device, a pipe, or what is no path.
    /// </summary>
    public static string? Of(string path)
    {
        try
        {
            if (StatusOf(Path.GetFullPath(path)) is Status existing)
            {
                return existing.IsRegular ? existing.Key : null;
            }

            string plain = SymbolicLinks.Resolve(path);
            return StatusOf(Path.GetDirectoryName(plain) ?? plain) is Status folder
                ? $"{folder.Key}/{Path.GetFileName(plain)}"
                : plain;
        }
        catch (Exception error) when (error is IOException or ArgumentException or UnauthorizedAccessException)
        {
            // Opening it will fail too, and say why.
            return null;
        }
    }

    /// <summary>The key of the file that standard input is redirected from, or null.</summary>
    public static string? OfStandardInput() =>
        StatusOf("", StandardInput, OfDescriptor) is { IsRegular: true } status ? status.Key : null;

    /// <summary>Whether a file is known to be one that reading never waits for.</summary>
    public static bool IsRegular(string path) => StatusOf(path)?.IsRegular == true;

    private static Status? StatusOf(string path, int folder = WorkingDirectory, int flags = 0) =>
        OperatingSystem.IsLinux() && statx(folder, path, flags, TypeAndInode, out Status status) == 0 ? status : null;

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int statx(int folder, string path, int flags, uint mask, out Status status);

    /// <summary>What we need of <c>struct statx</c>, whose layout is the same on every processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private readonly struct Status
    {
        private const int TypeBits = 0xF000, RegularFile = 0x8000;

        [FieldOffset(28)]
        private readonly ushort mode;

        [FieldOffset(32)]
        private readonly ulong inode;

        [FieldOffset(136)]
        private readonly ulong device;

        public bool IsRegular => (mode & TypeBits) == RegularFile;

        public string Key => $"{device}:{inode}";
    }
}
