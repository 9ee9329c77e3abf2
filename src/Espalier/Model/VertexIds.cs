using System.Collections;
using System.Globalization;

namespace Espalier;

/// <summary>The user's ids by position. Numbers stay numbers, so that a million ids need no strings.</summary>
internal sealed class VertexIds : IReadOnlyList<string>
{
    private readonly long[]? numbers;
    private readonly string[]? names;
    private Dictionary<string, int>? positions;

    private VertexIds(int count, long[]? numbers, string[]? names)
    {
        Count = count;
        this.numbers = numbers;
        this.names = names;
    }

    public int Count { get; }

    public bool AreNumbers => names is null;

    public string this[int vertex] => names?[vertex] ?? NumberOf(vertex).ToString(CultureInfo.InvariantCulture);

    public static VertexIds FromOne(int count) => new(count, null, null);

    public static VertexIds FromAscending(long[] numbers) => new(numbers.Length, numbers, null);

    public static VertexIds FromNames(string[] names) => new(names.Length, null, names);

    /// <summary>The id as a number, where <see cref="AreNumbers"/>.</summary>
    public long NumberOf(int vertex) => numbers?[vertex] ?? vertex + 1;

    /// <summary>The position of the vertex with this id, or -1.</summary>
    public int IndexOf(string id)
    {
        if (names is not null)
        {
            positions ??= names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
            return positions.GetValueOrDefault(id, -1);
        }

        if (!long.TryParse(id, NumberStyles.Integer, CultureInfo.InvariantCulture, out long number))
        {
            return -1;
        }

        return numbers is not null ? Math.Max(Array.BinarySearch(numbers, number), -1)
            : number >= 1 && number <= Count ? (int)number - 1
            : -1;
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(v => this[v]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
