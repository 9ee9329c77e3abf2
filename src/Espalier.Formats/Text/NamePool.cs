namespace Espalier.Formats.Text;

/// <summary>One string for each short name, so that a million atoms called CA share it.</summary>
internal sealed class NamePool
{
    private readonly Dictionary<ulong, int> known = [];
    private readonly List<string> names = [""];

    public string this[int index] => names[index];

    public string Get(ReadOnlySpan<byte> name) =>
        name.Length > sizeof(ulong) ? Decoding.ToText(name) : names[IndexOf(name)];

    /// <summary>The place of a name in the pool, to which it is added if it is new or long.</summary>
    public int IndexOf(ReadOnlySpan<byte> name)
    {
        if (name.IsEmpty)
        {
            return 0;
        }

        if (name.Length <= sizeof(ulong))
        {
            ulong key = 0;
            foreach (byte letter in name)
            {
                key = key << 8 | letter;
            }

            if (known.TryGetValue(key, out int index))
            {
                return index;
            }

            known[key] = names.Count;
        }

        names.Add(Decoding.ToText(name));
        return names.Count - 1;
    }
}
