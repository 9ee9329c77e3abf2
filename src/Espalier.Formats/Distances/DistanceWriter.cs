using System.Buffers;
using System.Globalization;
using System.IO.Compression;
using Espalier.Formats.Text;

namespace Espalier.Formats;

/// <summary>
/// Writes a list of distances, with every digit, that <see cref="DistanceFile"/> reads back. Vertices with labels
/// take MD-jeep's eight columns, or its ten if they have residue numbers. Others take
/// <c>i j d</c> or <c>i j lower upper</c>.
/// </summary>
public static class DistanceWriter
{
    private const int FlushAt = 1 << 16;

    /// <summary>A custom format has only fifteen digits.</summary>
    private const double MaxAbbreviated = 1e15;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(" \t\"#%!/,;|");

    /// <summary>
    /// Writes a file: with commas and a header if it is named <c>.csv</c>, and gzipped for <c>.gz</c>.
    /// </summary>
    /// <exception cref="IOException">Writing failed. An earlier file is kept.</exception>
    public static void Write(string path, Instance instance)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(instance);
        using var file = new OutputFile(path);
        Write(file, path, instance);
        file.Commit();
    }

    /// <summary>Writes to a stream, which stays open.</summary>
    public static void Write(Stream stream, Instance instance)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(instance);
        Write(stream, instance, ' ');
    }

    /// <summary>Writes to a stream, which stays open, what a file called <paramref name="name"/> would hold.</summary>
    public static void Write(Stream stream, string name, Instance instance)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(instance);
        bool isGzip = name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        using Stream? gzip = isGzip ? new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true) : null;
        Write(gzip ?? stream, instance, TextSource.ExtensionOf(name) == ".csv" ? ',' : ' ');
    }

    private static void Write(Stream stream, Instance instance, char gap)
    {
        var rows = new Rows(instance, gap);
        rows.AppendHeader();
        foreach (ref readonly Edge edge in instance.Edges)
        {
            rows.Append(edge);
            if (rows.Text.Length >= FlushAt)
            {
                rows.Text.MoveTo(stream);
            }
        }

        rows.Text.MoveTo(stream);
    }

    private sealed class Rows(Instance instance, char gap)
    {
        private readonly bool hasLabels = instance.Labels is not null;
        private readonly bool hasGroupIds = instance.Labels?[0].GroupId is { Length: > 0 };

        public TextBuffer Text { get; } = new(FlushAt + 1024);

        private bool HasBounds => hasLabels || instance.HasIntervals;

        /// <summary>MD-jeep and SBBU take no header, so their layouts get none.</summary>
        public void AppendHeader()
        {
            string header = "i j" + (hasGroupIds ? " resnum_i resnum_j" : "")
                + (HasBounds ? " lower upper" : " distance")
                + (hasLabels ? " atom_i atom_j residue_i residue_j\n" : "\n");
            if (gap == ',')
            {
                Text.Append(header.Replace(' ', gap));
            }
            else if (!hasLabels)
            {
                Text.Append("# " + header);
            }
        }

        public void Append(in Edge edge)
        {
            AppendId(edge.U).Append(gap);
            AppendId(edge.V);
            VertexLabel u = instance.Labels?[edge.U] ?? default, v = instance.Labels?[edge.V] ?? default;
            if (hasGroupIds)
            {
                AppendNames(u.GroupId, v.GroupId, unknown: "0");
            }

            AppendLength(edge.Lower);
            if (HasBounds)
            {
                AppendLength(edge.Upper);
            }

            if (hasLabels)
            {
                AppendNames(u.Name, v.Name, unknown: "X");
                AppendNames(u.GroupName, v.GroupName, unknown: "UNK");
            }

            Text.Append('\n');
        }

        private static string Quoted(string name) =>
            name.AsSpan().ContainsAny(NeedQuotes) ? $"\"{name.Replace("\"", "\"\"")}\"" : name;

        private string Field(string name) => gap == ',' ? CsvText.Escape(name) : Quoted(name);

        private TextBuffer AppendId(int vertex) => instance.VertexIds.AreNumbers
            ? Text.Append(instance.VertexIds.NumberOf(vertex))
            : Text.Append(Field(instance.Ids[vertex]));

        private void AppendNames(string? first, string? second, string unknown)
        {
            Text.Append(gap).Append(Field(string.IsNullOrEmpty(first) ? unknown : first));
            Text.Append(gap).Append(Field(string.IsNullOrEmpty(second) ? unknown : second));
        }

        private void AppendLength(double length)
        {
            Text.Append(gap);
            if (double.IsInfinity(length))
            {
                Text.Append("inf"u8);
            }
            else if (instance.Rounding >= 1 && double.IsInteger(length) && length < MaxAbbreviated)
            {
                // Written out in full, it would be read back as exact.
                Text.Append(length.ToString("0.##############e+00", CultureInfo.InvariantCulture));
            }
            else if (instance.Rounding > 0)
            {
                // The shortest form shows what the distances were rounded to. Seventeen digits are quicker to write.
                Text.Append(length.ToString(CultureInfo.InvariantCulture));
            }
            else
            {
                Text.Append(length);
            }
        }
    }
}
