using System.Text;
using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Formats.Text;

namespace Espalier.Tests.Support;

/// <summary>Reads files of distances from memory, under the name "t".</summary>
internal static class Tables
{
    public static (Instance Instance, Reading Reading) Read(string text, DistanceFileOptions? options = null) =>
        Read(Encoding.UTF8.GetBytes(text), options);

    public static (Instance Instance, Reading Reading) Read(byte[] bytes, DistanceFileOptions? options = null)
    {
        using var source = TextSource.FromBytes("t", bytes);
        Instance instance = DistanceFile.Read(source, options ?? new DistanceFileOptions());
        return (instance, Reading.Of(instance)!);
    }

    public static string Refusal(string text, DistanceFileOptions? options = null) =>
        Refusal(Encoding.UTF8.GetBytes(text), options);

    public static string Refusal(byte[] bytes, DistanceFileOptions? options = null) =>
        Assert.Throws<InputException>(() => Read(bytes, options)).Message;

    /// <summary>The edges as "A-B 4; A-C 5 to 6", in an order that does not depend on that of the vertices.</summary>
    public static string Spell(Instance instance) => string.Join("; ", instance.Edges.ToArray()
        .Select(edge => (Ends: new[] { instance.Ids[edge.U], instance.Ids[edge.V] }, Bounds: edge.DescribeBounds()))
        .Select(edge => $"{string.Join('-', edge.Ends.Order(StringComparer.Ordinal))} {edge.Bounds}")
        .Order(StringComparer.Ordinal));
}
