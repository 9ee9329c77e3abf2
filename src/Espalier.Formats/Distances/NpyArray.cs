using System.Buffers.Binary;
using System.Text;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

/// <summary>
/// An array in NumPy's .npy format: a magic string, a version, a Python dictionary that gives the type, the order and
/// the shape, and then the values. Only real numbers are read, and so nothing is ever unpickled.
/// </summary>
internal sealed class NpyArray
{
    private const int MaxHeaderBytes = 1 << 16;
    private const string Damaged = "the header of this .npy file is damaged or cut off";

    private readonly TextSource source;
    private readonly char kind;
    private readonly int size;
    private readonly bool isBigEndian;
    private readonly bool isByColumn;

    public NpyArray(TextSource source)
    {
        this.source = source;
        string header = ReadHeader();
        string type = ValueOf(header, "descr").Trim('\'', '"');
        if (type is not (['<' or '>' or '|' or '=', 'f', '2' or '4' or '8']
            or ['<' or '>' or '|' or '=', 'i' or 'u', '1' or '2' or '4' or '8']))
        {
            throw source.Error(0, "this array does not hold plain real numbers; save array.astype(float)");
        }

        isBigEndian = type[0] == '>';
        kind = type[1];
        size = type[2] - '0';
        isByColumn = ValueOf(header, "fortran_order") switch
        {
            "True" => true,
            "False" => false,
            _ => throw source.Error(0, Damaged),
        };
        Shape = Array.ConvertAll(
            ValueOf(header, "shape").Split(['(', ')', ',', ' ', 'L'], StringSplitOptions.RemoveEmptyEntries),
            text => long.TryParse(text, null, out long extent) && extent >= 0
                ? extent
                : throw source.Error(0, Damaged));

        // The largest that can be of use is a square with all its distances twice.
        double count = Shape.Aggregate(1.0, (product, length) => product * length);
        Count = count <= 4.0 * Limits.MaxEdges
            ? (long)count
            : throw source.Error(0, $"there are more than {Limits.MaxEdges:N0} distances");
    }

    public long[] Shape { get; }

    public long Count { get; }

    /// <summary>How many values the file can hold, whatever its header claims; a few if that is not known.</summary>
    public long Estimate => Math.Min(Count, (source.Length ?? 0) / size);

    public static bool Recognizes(TextSource source) =>
        source.Peek() is [0x93, .. var rest] && rest.StartsWith("NUMPY"u8);

    /// <summary>The values row by row, with NaN for infinity too.</summary>
    public IEnumerable<double> ReadValues()
    {
        if (!isByColumn || Shape is not [long rows, long columns])
        {
            return ReadAsStored();
        }

        List<double> stored = [.. ReadAsStored()];
        return Enumerable.Range(0, stored.Count).Select(at => stored[(int)(at % columns * rows + at / columns)]);
    }

    private IEnumerable<double> ReadAsStored()
    {
        for (long read = 0; read < Count; read++)
        {
            double value = ReadValue() ?? throw source.Error(0, $"the array is cut off after {read} of {Count} values");
            yield return double.IsPositiveInfinity(value) ? double.NaN : value;
        }

        if (!source.ReadBytes(1).IsEmpty)
        {
            throw source.Error(0, "there is more in this file than one array; save the distances by themselves");
        }
    }

    private string ReadHeader()
    {
        int lengthBytes = source.ReadBytes(8) is [.., 1, _] ? 2 : 4;
        long length = 0;
        ReadOnlySpan<byte> digits = source.ReadBytes(lengthBytes);
        for (int i = 0; i < digits.Length; i++)
        {
            length |= (long)digits[i] << (8 * i);
        }

        ReadOnlySpan<byte> header = length <= MaxHeaderBytes ? source.ReadBytes((int)length) : [];
        return header.Length == length ? Encoding.Latin1.GetString(header) : throw source.Error(0, Damaged);
    }

    private string ValueOf(string header, string key)
    {
        string[] parts = header.Replace('"', '\'').Split($"'{key}'");
        string rest = parts.Length == 2 ? parts[1].TrimStart(' ', ':') : "";
        int end = rest.StartsWith('(') ? rest.IndexOf(')') : rest.AsSpan().IndexOfAny(',', '}');
        return end >= 0 ? rest[..end].Trim() : throw source.Error(0, Damaged);
    }

    private double? ReadValue()
    {
        ReadOnlySpan<byte> raw = source.ReadBytes(size);
        if (raw.Length < size)
        {
            return null;
        }

        Span<byte> bytes = stackalloc byte[sizeof(long)];
        raw.CopyTo(bytes);
        if (isBigEndian)
        {
            bytes[..size].Reverse();
        }

        ulong bits = BinaryPrimitives.ReadUInt64LittleEndian(bytes);
        int unused = 64 - 8 * size;
        return (kind, size) switch
        {
            ('f', 8) => BitConverter.UInt64BitsToDouble(bits),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            ('f', _) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            ('i', _) => (long)(bits << unused) >> unused,
            _ => bits,
        };
    }
}
