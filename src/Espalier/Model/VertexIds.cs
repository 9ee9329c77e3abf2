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

    /// <summary>The id of the first vertex, where the ids count up and so need no array.</summary>
    private int FirstNumber { get; init; } = 1;

    public string this[int vertex] => names?[vertex] ?? NumberOf(vertex).ToString(CultureInfo.InvariantCulture);

    public static VertexIds FromOne(int count) => new(count, null, null);

    public static VertexIds FromZero(int count) => new(count, null, null) { FirstNumber = 0 };

    public static VertexIds FromAscending(long[] numbers) => new(numbers.Length, numbers, null);

    public static VertexIds FromNames(string[] names) => new(names.Length, null, names);

    /// <summary>Copies and checks the ids that a program gives.</summary>
    public static VertexIds FromGiven(int count, IEnumerable<string> ids)
    {
        string[] names = [.. ids];
        return names.Length == count && names.Distinct().Count() == count
            ? FromNames(names)
            : throw new ArgumentException("There must be one distinct id for each vertex.", nameof(ids));
    }

    /// <summary>The id as a number, where <see cref="AreNumbers"/>.</summary>
    public long NumberOf(int vertex) => numbers?[vertex] ?? vertex + FirstNumber;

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
            : number >= FirstNumber && number - FirstNumber < Count ? (int)number - FirstNumber
            : -1;
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(v => this[v]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
