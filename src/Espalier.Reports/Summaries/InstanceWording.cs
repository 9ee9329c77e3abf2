using System.Numerics;
using System.Text.Json;

namespace Espalier.Reports.Summaries;

/// <summary>An instance's sizes and vertices, as several commands tell them.</summary>
internal static class InstanceWording
{
    /// <summary>The file that an instance was read from, or what stands for one.</summary>
    public static string NameOf(Instance instance) => instance.Origin?.Name ?? "distances";

    /// <summary>In full up to a million, and beyond that as a power of two.</summary>
    public static string Large(BigInteger count) =>
        count < 1_000_000 ? $"{(long)count:N0}"
        : count.IsPowerOfTwo ? $"2^{BigInteger.Log2(count)}"
        : $"2^{BigInteger.Log(count, 2):0.0}";

    public static string PowerOfTwo(int exponent) => exponent < 20 ? Large(1 << exponent) : $"2^{exponent}";

    /// <summary>
    /// An error or a tolerance, to three digits, and with an exponent unless it is of an everyday size.
    /// </summary>
    public static string Error(double size) => size is 0 or (>= 0.01 and < 100) ? $"{size:G3}" : $"{size:0.##e0}";

    public static void WriteSize(this Utf8JsonWriter json, Instance instance)
    {
        json.WriteNumber("vertices", instance.VertexCount);
        json.WriteNumber("edges", instance.Edges.Length);
        json.WriteNumber("dimension", instance.Dimension);
    }

    public static void WritePair(this Utf8JsonWriter json, Instance instance, int u, int v)
    {
        json.WriteString("i", instance.Ids[u]);
        json.WriteString("j", instance.Ids[v]);
    }

    public static void WriteViolation(this Utf8JsonWriter json, Instance instance, Violation violation)
    {
        json.WritePair(instance, violation.Edge.U, violation.Edge.V);
        json.WriteNumber("lower", violation.Edge.Lower);
        json.WriteNumberOrNull("upper", violation.Edge.Upper);
        json.WriteNumberOrNull("length", violation.Length);
        json.WriteNumberOrNull("error", violation.Error);
    }

    /// <summary>Writes the ids of vertices: numbers if the input's ids are, and otherwise strings.</summary>
    public static void WriteIds(this Utf8JsonWriter json, string name, Instance instance, IEnumerable<int> vertices) =>
        json.WriteArray(name, vertices, instance.VertexIds.AreNumbers
            ? vertex => json.WriteNumberValue(instance.VertexIds.NumberOf(vertex))
            : vertex => json.WriteStringValue(instance.Ids[vertex]));
}
