using System.IO.Hashing;
using Espalier.Formats.Text;

namespace Espalier.Cli.Cluster;

/// <summary>
/// The output of a shard of <c>solve</c>. It sums up its bytes as they go, since a task that is told to stop has no
/// time to read a long listing again.
/// </summary>
internal sealed class PartFile : OneWayStream
{
    private readonly Stream file;
    private readonly XxHash128 hash;

    /// <summary>Starts a file that replaces any earlier one when it is committed.</summary>
    public PartFile(string path)
        : this(new OutputFile(path), new XxHash128(), 0)
    {
    }

    private PartFile(Stream file, XxHash128 hash, long size)
    {
        this.file = file;
        this.hash = hash;
        Size = size;
    }

    public long Size { get; private set; }

    public string Checksum => ShardJob.Digest(hash);

    /// <summary>
    /// Goes on after the first so many bytes, or returns null if they lack the checksum. Any after them are those of a
    /// run that was killed.
    /// </summary>
    public static PartFile? TryAppend(string path, long size, string checksum)
    {
        FileStream? file = null;
        try
        {
            file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
            var hash = new XxHash128();
            var buffer = new byte[1 << 20];
            for (long left = size; left > 0; left -= buffer.Length)
            {
                Span<byte> bytes = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
                file.ReadExactly(bytes);
                hash.Append(bytes);
            }

            if (ShardJob.Digest(hash) == checksum)
            {
                file.SetLength(size);
                return new PartFile(file, hash, size);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Starting afresh will say what is wrong, if anything is.
        }

        file?.Dispose();
        return null;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        file.Write(buffer);
        hash.Append(buffer);
        Size += buffer.Length;
    }

    public void Commit()
    {
        (file as OutputFile)?.Commit();
        file.Dispose();
    }

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        base.Dispose(disposing);
    }
}
