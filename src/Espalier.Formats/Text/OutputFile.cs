namespace Espalier.Formats.Text;

/// <summary>
/// A file that is written beside its target and renamed into place by <see cref="Commit()"/>. Disposed before that, it
/// leaves an earlier file as it was. Every failure is an <see cref="IOException"/> that names the target.
/// </summary>
internal sealed class OutputFile : OneWayStream
{
    private readonly string path;
    private readonly string target;
    private readonly FileStream file;
    private string? temporary;

    /// <summary>Starts the file at once, so that an unwritable target is refused before any work is done.</summary>
    public OutputFile(string path)
    {
        this.path = path;
        try
        {
            var existing = new FileInfo(path);
            target = existing.FullName;
            if (existing.Exists || Directory.Exists(path))
            {
                // Opening it proves that it may be replaced. A device or a pipe cannot be, and is written directly.
                file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
                target = existing.ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? target;
                if (!file.CanSeek || IsDevice(target))
                {
                    return;
                }

                file.Dispose();
            }

            temporary = $"{target}.{Environment.ProcessId}-{Environment.TickCount64 & 0xFFFFFF:x}.tmp";
            file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, 0);
            if (existing.Exists && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
            }
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Failure(error);
        }
    }

    /// <summary>Writes a whole file of text: UTF-8, with line feeds.</summary>
    public static void WriteText(string path, Action<TextWriter> write)
    {
        using var output = new OutputFile(path);
        output.Commit(write);
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            file.Write(buffer);
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Failure(error);
        }
    }

    /// <summary>Writes text, as UTF-8 with line feeds, and puts the file in place.</summary>
    public void Commit(Action<TextWriter> write)
    {
        var writer = new StreamWriter(this, bufferSize: 1 << 14, leaveOpen: true) { NewLine = "\n" };
        write(writer);
        writer.Flush();
        Commit();
    }

    public void Commit()
    {
        try
        {
            file.Dispose();
            if (temporary is not null)
            {
                File.Move(temporary, target, overwrite: true);
                temporary = null;
            }
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Failure(error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        if (temporary is not null)
        {
            File.Delete(temporary);
        }

        base.Dispose(disposing);
    }

    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static bool IsFileError(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException;

    private IOException Failure(Exception error) =>
        new($"{path}: cannot write: {FileErrors.Describe(path, error)}", error);
}
