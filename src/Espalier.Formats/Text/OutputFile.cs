namespace Espalier.Formats.Text;

/// <summary>
/// A file that is written beside its target and renamed into place by <see cref="Commit()"/>. Disposed before that, it
/// leaves an earlier file as it was. Every failure is an <see cref="IOException"/> that names the target.
/// </summary>
internal sealed class OutputFile : OneWayStream
{
    private static long bytesWritten;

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
                if (existing.LinkTarget is not null)
                {
                    target = SymbolicLinks.Resolve(path);
                }

                if (!file.CanSeek || IsDevice(target))
                {
                    return;
                }

                file.Dispose();
            }

            string name = $"{target}.{Environment.ProcessId}-{Environment.TickCount64 & 0xFFFFFF:x}.tmp";
            file = TemporaryFiles.Create(name);
            temporary = name;
            if (existing.Exists && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
            }
        }
        catch (Exception error) when (IsFileError(error))
        {
            file?.Dispose();
            DeleteTemporary();
            throw Failure(error);
        }
    }

    /// <summary>What all such files of the process have taken, which shows whether it is still writing.</summary>
    public static long BytesWritten => Interlocked.Read(ref bytesWritten);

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
            Interlocked.Add(ref bytesWritten, buffer.Length);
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
                TemporaryFiles.Move(temporary, target);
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
        DeleteTemporary();
        base.Dispose(disposing);
    }

    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static bool IsFileError(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException;

    private void DeleteTemporary()
    {
        if (temporary is not null)
        {
            TemporaryFiles.Delete(temporary);
            temporary = null;
        }
    }

    private IOException Failure(Exception error) =>
        new($"{path}: cannot write: {FileErrors.Describe(path, error)}", error);
}
