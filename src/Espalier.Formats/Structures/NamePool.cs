using System.Buffers.Binary;
using Espalier.Formats.Text;

namespace Espalier.Formats.Structures;

/// <summary>One string for each short name, so that a million atoms called CA share it.</summary>
internal sealed class NamePool
{
    private readonly Dictionary<ulong, string> known = [];

    public string Get(ReadOnlySpan<byte> name)
    {
        Span<byte> padded = stackalloc byte[sizeof(ulong)];
        if (!name.TryCopyTo(padded))
        {
            return Decoding.ToText(name);
        }

        ulong key = BinaryPrimitives.ReadUInt64LittleEndian(padded);
        return known.TryGetValue(key, out string? text) ? text : known[key] = Decoding.ToText(name);
    }
}
