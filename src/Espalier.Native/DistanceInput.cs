using System.Text;
using Espalier.Formats;

namespace Espalier.Native;

/// <summary>The distances of a request. An array is read at once, and a file or a table when the job runs.</summary>
internal sealed class DistanceInput
{
    private readonly Instance? ofArray;
    private readonly string? path;
    private readonly string? table;

    public DistanceInput(Request request, bool isForFit = false)
    {
        int? dimension = request.Integer("dim", 1, Limits.MaxDimension);
        IsDimensionAssumed = dimension is null;
        Options = new DistanceFileOptions
        {
            Dimension = dimension ?? 3,
            IsForFit = isForFit,
            Layout = request.Choice(
                "layout",
                ("auto", DistanceLayout.Detect), ("list", DistanceLayout.List), ("matrix", DistanceLayout.Matrix),
                ("bounds-matrix", DistanceLayout.BoundsMatrix), ("condensed", DistanceLayout.Condensed),
                ("table", DistanceLayout.Table), ("contacts", DistanceLayout.Contacts)),
            ZeroMeansUnknown = request.Flag("zero_unknown") ?? false,
            DecimalMark = request.Choice(
                "decimal", ("auto", DecimalMark.Detect), ("point", DecimalMark.Point), ("comma", DecimalMark.Comma)),
        };
        path = request.Text("path");
        table = path is null ? request.Text("table") : null;
        if (path is null && table is null)
        {
            ofArray = ReadArray(request);
            return;
        }

        Options = Options with
        {
            Columns = request.Text("columns"),
            Sheet = request.Text("sheet"),
            HashStartsName = request.Choice<bool?>("hash", ("auto", null), ("name", true), ("comment", false)),
            MinProbability = request.Number("min_probability", 0, 1) ?? Options.MinProbability,
        };
    }

    public DistanceFileOptions Options { get; }

    public bool IsDimensionAssumed { get; }

    public Instance Read(CancellationToken stop, int? threads = null)
    {
        DistanceFileOptions options = Options with { Cancellation = stop, Threads = threads };
        return ofArray ?? (path is null
            ? DistanceFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(table!)), "table", options)
            : DistanceFile.Read(path, options));
    }

    /// <summary>Adds the ids, as numbers if all are, unless they are the caller's own.</summary>
    public Answer WithIds(Answer answer, Instance instance)
    {
        if (ofArray is null)
        {
            string[] ids = [.. instance.Ids];
            answer.Outputs["ids"] = Array.TrueForAll(ids, IsWholeNumber)
                ? Output.OfArray(ids, (json, id) => json.WriteRawValue(id, skipInputValidation: true))
                : Output.OfStrings(ids);
        }

        return answer;
    }

    private static bool IsWholeNumber(string id) =>
        id is "0" or ([>= '1' and <= '9', ..] and { Length: < 19 }) && !id.AsSpan().ContainsAnyExceptInRange('0', '9');

    private static Edge[] EdgesOf(NativeArray rows)
    {
        if (rows.Columns is not (3 or 4))
        {
            throw new ArgumentException(
                $"edges are rows of i, j, distance or of i, j, lower, upper, and not of {rows.Columns} numbers");
        }

        ReadOnlySpan<double> values = rows.Values;
        int width = (int)rows.Columns;
        var edges = new Edge[rows.Rows];
        for (int i = 0; i < edges.Length; i++)
        {
            ReadOnlySpan<double> row = values.Slice(i * width, width);
            edges[i] = IsVertex(row[0]) && IsVertex(row[1])
                ? new Edge((int)row[0], (int)row[1], row[2], row[^1])
                : throw new ArgumentException(
                    $"edges: {row[IsVertex(row[0]) ? 1 : 0]} in row {i} is no vertex, as those are whole numbers from "
                        + $"0 and below {Limits.MaxVertices:N0}; if these are coordinates, give their pdist");
        }

        return edges;

        static bool IsVertex(double value) => value is >= 0 and < Limits.MaxVertices && Math.Floor(value) == value;
    }

    private static int CountVertices(Edge[] edges)
    {
        int last = -1;
        foreach (Edge edge in edges)
        {
            last = Math.Max(last, Math.Max(edge.U, edge.V));
        }

        return last + 1;
    }

    private Instance ReadArray(Request request)
    {
        string[]? ids = request.Texts("ids");
        ReadOnlySpan<double> sigmas =
            Options.IsForFit && request.Array("sigmas") is NativeArray given ? given.Values : [];
        if (request.Array("matrix") is NativeArray matrix)
        {
            RequireLayout(DistanceLayout.Matrix, DistanceLayout.BoundsMatrix);
            return matrix.Rows == matrix.Columns
                ? Instances.FromMatrix(matrix.Values, ids, Options, sigmas)
                : throw new ArgumentException($"a matrix must be square, not {matrix.Rows} by {matrix.Columns}");
        }

        if (request.Array("condensed") is NativeArray condensed)
        {
            RequireLayout(DistanceLayout.Condensed);
            return Instances.FromCondensed(condensed.Values, ids, Options, sigmas);
        }

        RequireLayout(DistanceLayout.List);
        Edge[] edges = EdgesOf(request.Array("edges") ?? throw new ArgumentException("there are no distances"));
        int count = request.Integer("vertices", 0, Limits.MaxVertices) ?? ids?.Length ?? CountVertices(edges);
        return Options.ZeroMeansUnknown
            ? throw new ArgumentException("zero_unknown is for a matrix; leave those rows out, or write NaN")
            : Instances.FromEdges(count, edges, ids, Options, sigmas);
    }

    private void RequireLayout(params ReadOnlySpan<DistanceLayout> layouts)
    {
        if (Options.Layout != DistanceLayout.Detect && !layouts.Contains(Options.Layout))
        {
            throw new ArgumentException("the array is not of the layout that was asked for");
        }
    }
}
