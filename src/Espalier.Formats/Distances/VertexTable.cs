using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

/// <summary>Gives each id a slot when it is first met, and in the end puts the ids in order.</summary>
/// <param name="estimate">More than the number of ids, if known, so that no outgrown array stays behind.</param>
internal sealed class VertexTable(long estimate = 0)
{
    private const int MaxDigits = 18;

    private readonly NamePool words = new();

    /// <summary>
    /// By slot. It holds no references, so it need not be cleared, and pages that are never written cost nothing.
    /// </summary>
    private Entry[] entries = GC.AllocateUninitializedArray<Entry>((int)Math.Clamp(estimate, 1 << 10, 1 << 22));

    private bool hasLabels;

    /// <summary>Slot + 1 of the small numbers, which is nearly always all of them.</summary>
    private int[] small = new int[1024];
    private Dictionary<long, int>? large;
    private Dictionary<string, int>? names;

    public int Count { get; private set; }

    /// <summary>The slot of an id, or -1 if it is a number with a fraction. Slots count up from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SlotOf(ReadOnlySpan<byte> id)
    {
        if (id.Length > MaxDigits)
        {
            return SlotOfUnusual(id);
        }

        ulong number = 0;
        foreach (byte letter in id)
        {
            uint digit = letter - (uint)'0';
            if (digit > 9)
            {
                return SlotOfUnusual(id);
            }

            number = 10 * number + digit;
        }

        int slot = number < (ulong)small.Length ? small[number] - 1 : -1;
        return slot >= 0 ? slot : SlotOf((long)number);
    }

    /// <summary>The slot of a whole number.</summary>
    public int SlotOf(long number)
    {
        if (number >= small.Length && number < 16L * Count + (1 << 14))
        {
            Array.Resize(ref small, (int)Math.Max(2L * small.Length, number + 1));
        }

        bool isSmall = number >= 0 && number < small.Length;
        int slot = isSmall && small[number] > 0 ? small[number] - 1 : large?.GetValueOrDefault(number, Count) ?? Count;
        if (slot == Count)
        {
            Add(number);
        }

        if (isSmall)
        {
            small[number] = slot + 1;
        }
        else
        {
            large ??= [];
            large[number] = slot;
        }

        return slot;
    }

    /// <summary>Labels the slot that was last made.</summary>
    public void AddLabel(ReadOnlySpan<byte> name, ReadOnlySpan<byte> groupName, ReadOnlySpan<byte> groupId)
    {
        entries[Count - 1].Label = (words.IndexOf(name), words.IndexOf(groupName), words.IndexOf(groupId));
        hasLabels = true;
    }

    /// <summary>Numbers ascend. Names are in natural order, so that the order of the rows does not matter.</summary>
    public (VertexIds Ids, IReadOnlyList<VertexLabel>? Labels, int[] PositionOfSlot) Sort()
    {
        var slots = new int[Count];
        for (int slot = 0; slot < slots.Length; slot++)
        {
            slots[slot] = slot;
        }

        VertexIds ids = names is null ? SortNumbers(slots) : SortNames(slots, names);
        var positions = new int[Count];
        for (int position = 0; position < slots.Length; position++)
        {
            positions[slots[position]] = position;
        }

        return (ids, hasLabels ? new PooledLabels(words, entries, slots) : null, positions);
    }

    /// <summary>Compares runs of digits by their value, so that anchor-9 comes before anchor-10.</summary>
    private static int CompareNaturally(string first, string second)
    {
        ReadOnlySpan<char> a = first, b = second;
        while (!a.IsEmpty && !b.IsEmpty)
        {
            int digitsOfA = LeadingDigits(a), digitsOfB = LeadingDigits(b);
            bool areNumbers = digitsOfA > 0 && digitsOfB > 0;
            ReadOnlySpan<char> x = areNumbers ? a[..digitsOfA].TrimStart('0') : a[..1];
            ReadOnlySpan<char> y = areNumbers ? b[..digitsOfB].TrimStart('0') : b[..1];
            int order = x.Length != y.Length ? x.Length - y.Length : x.SequenceCompareTo(y);
            if (order != 0)
            {
                return order;
            }

            a = a[(areNumbers ? digitsOfA : 1)..];
            b = b[(areNumbers ? digitsOfB : 1)..];
        }

        return a.Length != b.Length ? a.Length - b.Length : string.CompareOrdinal(first, second);
    }

    private static int LeadingDigits(ReadOnlySpan<char> text) =>
        text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length;

    private VertexIds SortNumbers(int[] slots)
    {
        if (large is not null)
        {
            long[] sorted = NumbersOf(slots);
            Array.Sort(sorted, slots);
            return VertexIds.FromAscending(sorted);
        }

        for (int number = 0, position = 0; position < Count; number++)
        {
            if (small[number] > 0)
            {
                slots[position++] = small[number] - 1;
            }
        }

        bool countsFromOne = Count > 0 && entries[slots[0]].Number == 1 && entries[slots[^1]].Number == Count;
        return countsFromOne ? VertexIds.FromOne(Count) : VertexIds.FromAscending(NumbersOf(slots));
    }

    private long[] NumbersOf(int[] slots) => Array.ConvertAll(slots, slot => entries[slot].Number);

    private VertexIds SortNames(int[] slots, Dictionary<string, int> named)
    {
        string[] sorted = Array.ConvertAll(slots, slot => entries[slot].Number.ToString(CultureInfo.InvariantCulture));
        foreach ((string name, int slot) in named)
        {
            sorted[slot] = name;
        }

        sorted.AsSpan().Sort(slots.AsSpan(), CompareNaturally);
        return VertexIds.FromNames(sorted);
    }

    private int SlotOfUnusual(ReadOnlySpan<byte> id)
    {
        if (long.TryParse(id, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long whole))
        {
            return SlotOf(whole);
        }

        // NumPy and pandas write whole ids as 1.0 or 1.000e+00.
        if (id.ContainsAny(".,"u8) && Numbers.TryParse(id, out double number, decimalComma: true))
        {
            return double.IsInteger(number) && Math.Abs(number) < 1e15 ? SlotOf((long)number) : -1;
        }

        names ??= [];
        string name = Decoding.ToText(id);
        if (!names.TryGetValue(name, out int slot))
        {
            slot = Count;
            names[name] = slot;
            Add(0);
        }

        return slot;
    }

    private void Add(long number)
    {
        if (Count == entries.Length)
        {
            Array.Resize(ref entries, 2 * Count);
        }

        entries[Count++].Number = number;
    }

    private record struct Entry(long Number, (int Name, int GroupName, int GroupId) Label);

    /// <summary>Labels that are put together when asked for, which spares a large array of references.</summary>
    private sealed class PooledLabels(NamePool words, Entry[] entries, int[] slots) : IReadOnlyList<VertexLabel>
    {
        public int Count => slots.Length;

        public VertexLabel this[int index]
        {
            get
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
                (int name, int groupName, int groupId) = entries[slots[index]].Label;
                return new VertexLabel(words[name], words[groupName], words[groupId]);
            }
        }

        public IEnumerator<VertexLabel> GetEnumerator() =>
            Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
