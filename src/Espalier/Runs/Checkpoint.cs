namespace Espalier.Runs;

/// <summary>
/// What the earlier runs of a shard have done. A search is deterministic, so the next run starts it again from the top,
/// and takes from here whatever was costly. It holds only for the build that wrote it.
/// </summary>
internal sealed class Checkpoint
{
    /// <summary>The notes of the few waves of joins that found anything, by their number.</summary>
    private readonly Dictionary<long, byte[]> waveNotes = [];
    private readonly List<Bookmark> trees = [];
    private long wavesDone;
    private long wavesMet;
    private int treesMet;

    /// <summary>The solutions that have been passed on, and must not be again.</summary>
    public long Listed { get; set; }

    /// <summary>Their errors.</summary>
    public Residuals Residuals { get; set; }

    /// <summary>Whether an image failed its check, so that those listed no longer tell how far an orbit came.</summary>
    public bool HasRejectedImage { get; set; }

    public static Checkpoint Restore(BinaryReader reader)
    {
        var checkpoint = new Checkpoint
        {
            Listed = reader.ReadInt64(),
            Residuals = new Residuals(reader.ReadDouble(), reader.ReadDouble()),
            HasRejectedImage = reader.ReadBoolean(),
            wavesDone = reader.ReadInt64(),
        };
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            checkpoint.waveNotes.Add(reader.ReadInt64(), reader.ReadBytes(reader.ReadInt32()));
        }

        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            checkpoint.trees.Add(new Bookmark { Notes = reader.ReadBytes(reader.ReadInt32()) });
        }

        return checkpoint;
    }

    public static BinaryReader ReaderOf(byte[] notes) => new(new MemoryStream(notes));

    public static byte[] NotesOf(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.ToArray();
    }

    /// <summary>The notes of the next wave, which may be empty; or null if it is yet to be done.</summary>
    public byte[]? RecallWave() => wavesMet < wavesDone ? waveNotes.GetValueOrDefault(wavesMet++, []) : null;

    public void RecordWave(byte[] notes)
    {
        if (notes.Length > 0)
        {
            waveNotes.Add(wavesDone, notes);
        }

        wavesMet = ++wavesDone;
    }

    /// <summary>The bookmark of the next search of a tree. A run makes one for each order and tolerance.</summary>
    public Bookmark NextTree()
    {
        if (treesMet == trees.Count)
        {
            trees.Add(new Bookmark());
        }

        return trees[treesMet++];
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Listed);
        writer.Write(Residuals.MaxError);
        writer.Write(Residuals.MeanError);
        writer.Write(HasRejectedImage);
        writer.Write(wavesDone);
        writer.Write(waveNotes.Count);
        foreach ((long wave, byte[] notes) in waveNotes)
        {
            writer.Write(wave);
            writer.Write(notes.Length);
            writer.Write(notes);
        }

        writer.Write(trees.Count);
        foreach (Bookmark tree in trees)
        {
            writer.Write(tree.Notes.Length);
            writer.Write(tree.Notes);
        }
    }

    /// <summary>How far the search of one tree has come, in its own notes; none if it has not begun.</summary>
    public sealed class Bookmark
    {
        public byte[] Notes { get; set; } = [];
    }
}
