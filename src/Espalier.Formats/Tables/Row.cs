using System.Runtime.CompilerServices;
using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>The fields of one line, trimmed and unquoted. Valid until the next line is read.</summary>
internal readonly ref struct Row(
    ReadOnlySpan<byte> text, ReadOnlySpan<int> bounds, ReadOnlySpan<double> numbers = default)
{
    private readonly ReadOnlySpan<byte> text = text;
    private readonly ReadOnlySpan<int> bounds = bounds;
    private readonly ReadOnlySpan<double> numbers = numbers;

    /// <summary>Where each field starts and ends.</summary>
    public ReadOnlySpan<int> Bounds => bounds;

    /// <summary>What <see cref="ParsedAt"/> gives for each field, or nothing if none has been parsed ahead.</summary>
    public ReadOnlySpan<double> Parsed => numbers;

    /// <summary>The number of fields, empty ones included.</summary>
    public int Count => bounds.Length / 2;

    /// <summary>The number of fields up to the last that is not empty.</summary>
    public int FilledCount
    {
        get
        {
            int count = Count;
            while (count > 0 && this[count - 1].IsEmpty)
            {
                count--;
            }

            return count;
        }
    }

    public ReadOnlySpan<byte> this[int field]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => text[bounds[2 * field]..bounds[2 * field + 1]];
    }

    /// <summary>The value of a field that has been parsed ahead as a plain decimal, or else NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ParsedAt(int field) => (uint)field < (uint)numbers.Length ? numbers[field] : double.NaN;

    public string TextOf(int field) => Decoding.ToText(this[field]);

    public string[] ToArray()
    {
        var fields = new string[Count];
        for (int i = 0; i < fields.Length; i++)
        {
            fields[i] = TextOf(i);
        }

        return fields;
    }
}
