using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Espalier.Exact.Proof;
using Espalier.Runs;

namespace Espalier.Exact.Tree;

/// <summary>The subtrees of a search that are done, and what they add up to. A checkpoint keeps it.</summary>
internal sealed class TreeAccount(SearchContext context, int height)
{
    private readonly Checkpoint.Bookmark? bookmark = context.Checkpoint?.NextTree();

    /// <summary>The solutions of those subtrees. The sink may have some of the next one's besides.</summary>
    private long listed, unlisted;
    private bool hasAdvanced;

    public long[] Nodes { get; } = new long[height];

    public Ledger Ledger { get; } = new(context);

    /// <summary>The first subtree that is not done, by its root and its place below that.</summary>
    public (int Root, long Subtree) Next { get; private set; }

    public void Add(long[] nodes, Ledger ledger)
    {
        TensorPrimitives.Add<long>(Nodes, nodes, Nodes);
        Ledger.Include(ledger);
    }

    /// <summary>Marks a subtree as done, once its solutions are in the sink and its walker has been added.</summary>
    public void Finish((int Root, long Subtree) place)
    {
        if (bookmark is not null)
        {
            Next = (place.Root, place.Subtree + 1);
            listed = context.Sink.Listed;
            unlisted = (long)(context.Sink.Count - listed);
            hasAdvanced = true;
        }
    }

    /// <summary>Takes over from an earlier run, if there was one.</summary>
    public void Restore()
    {
        if (bookmark is not { Notes.Length: > 0 })
        {
            return;
        }

        using BinaryReader notes = Checkpoint.ReaderOf(bookmark.Notes);
        Next = (notes.ReadInt32(), notes.ReadInt64());
        Ledger.Restore(notes);
        notes.ReadExactly(MemoryMarshal.AsBytes(Nodes.AsSpan()));
        var first = new double[notes.ReadInt32()];
        notes.ReadExactly(MemoryMarshal.AsBytes(first.AsSpan()));
        if (first.Length > 0)
        {
            context.Sink.Represent(context.Verify(first, double.PositiveInfinity)!);
        }

        context.Sink.Skip(notes.ReadInt64());
        context.Sink.AddUnlisted(notes.ReadInt64());
    }

    /// <summary>A search that has given up is soon done again, and would lose its reason.</summary>
    public void Save()
    {
        if (!hasAdvanced || Ledger.HasGivenUp)
        {
            return;
        }

        bookmark!.Notes = Checkpoint.NotesOf(notes =>
        {
            notes.Write(Next.Root);
            notes.Write(Next.Subtree);
            Ledger.Save(notes);
            notes.Write(MemoryMarshal.AsBytes(Nodes.AsSpan()));
            ReadOnlySpan<double> first = context.Sink.FirstAsFound is Embedding found ? found.Coordinates : [];
            notes.Write(first.Length);
            notes.Write(MemoryMarshal.AsBytes(first));
            notes.Write(listed);
            notes.Write(unlisted);
        });
    }
}
