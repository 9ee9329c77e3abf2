using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Espalier.Native;

/// <summary>Something that <c>espalier_get</c> can copy out: text, or coordinates one set after another.</summary>
internal sealed class Output
{
    private readonly ReadOnlyMemory<byte> text;
    private readonly IReadOnlyList<Embedding> sets = [];

    public Output(string text)
        : this(Encoding.UTF8.GetBytes(text))
    {
    }

    public Output(params IReadOnlyList<Embedding> sets)
    {
        this.sets = sets;
        Size = sets.Sum(set => (long)set.Coordinates.Length * sizeof(double));
    }

    private Output(ReadOnlyMemory<byte> text)
    {
        this.text = text;
        Size = text.Length;
    }

    /// <summary>In bytes.</summary>
    public long Size { get; }

    public static Output OfStrings(IEnumerable<string> strings) =>
        OfArray(strings, (json, one) => json.WriteStringValue(one));

    /// <summary>A JSON array.</summary>
    public static Output OfArray<T>(IEnumerable<T> items, Action<Utf8JsonWriter, T> writeItem)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartArray();
            foreach (T item in items)
            {
                writeItem(json, item);
            }

            json.WriteEndArray();
        }

        return new Output(bytes.WrittenMemory);
    }

    public unsafe void CopyTo(byte* buffer)
    {
        text.Span.CopyTo(new Span<byte>(buffer, text.Length));
        var next = (double*)buffer;
        foreach (Embedding set in sets)
        {
            set.Coordinates.CopyTo(new Span<double>(next, set.Coordinates.Length));
            next += set.Coordinates.Length;
        }
    }
}
