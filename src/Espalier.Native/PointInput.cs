using Espalier.Formats;

namespace Espalier.Native;

/// <summary>
/// Positions in a request: the file <c>NAME</c>, or the array <c>NAME</c> with the vertex of each row in
/// <c>NAME_ids</c>.
/// </summary>
internal sealed class PointInput
{
    private readonly string name;
    private readonly DistanceFileOptions options;
    private readonly string? path;
    private readonly double[] values = [];
    private readonly string[]? ids;
    private readonly int models = 1;

    private PointInput(Request request, string name, DistanceFileOptions options)
    {
        this.name = name;
        this.options = options with { Sheet = null };
        if (request.Array(name) is not NativeArray array)
        {
            path = request.Text(name);
            return;
        }

        if (array.Columns != options.Dimension)
        {
            throw new ArgumentException($"{name} has {array.Columns} columns, but dim is {options.Dimension}");
        }

        values = array.Values.ToArray();
        models = request.Integer(name + "_models", 1, int.MaxValue) ?? models;
        ids = request.Texts(name + "_ids");
        if (ids is not null && ids.Length != array.Rows)
        {
            throw new ArgumentException($"{name} has {array.Rows} rows, but {ids.Length} ids");
        }
    }

    /// <summary>Null if the request has no such positions.</summary>
    public static PointInput? Of(Request request, string name, DistanceFileOptions options) =>
        request.Has(name) ? new PointInput(request, name, options) : null;

    public IReadOnlyList<Anchor> ReadAnchors(Instance instance)
    {
        if (path is not null)
        {
            return AnchorFile.Read(path, instance, options);
        }

        if (models > 1)
        {
            throw new ArgumentException($"{name} must have one row for each point");
        }

        Embedding rows = new(options.Dimension, values);
        return
        [
            .. Enumerable.Range(0, rows.VertexCount)
                .Select(row => new Anchor(ids is null ? row : VertexOf(ids[row], instance), rows[row].ToArray())),
        ];
    }

    /// <summary>Without ids, an array holds <c>NAME_models</c> models in the order of the vertices.</summary>
    public IEnumerable<StoredEmbedding> ReadModels(Instance instance, string? chain, double rounding)
    {
        if (path is not null)
        {
            return CoordinateFile.Read(path, instance, chain, options.DecimalMark);
        }

        int k = options.Dimension, n = instance.VertexCount, rows = values.Length / k;
        if (rows != (long)models * n || (ids is not null && (models > 1 || ids.Distinct().Count() != n)))
        {
            throw new ArgumentException($"{name} must have one row for each of the {n} vertices");
        }

        double[] ordered = ids is null ? values : new double[values.Length];
        for (int row = 0; row < ids?.Length; row++)
        {
            values.AsSpan(row * k, k).CopyTo(ordered.AsSpan(VertexOf(ids[row], instance) * k));
        }

        return ordered.Chunk(n * k).Select(model => new StoredEmbedding(new Embedding(k, model), rounding));
    }

    private int VertexOf(string id, Instance instance) => instance.IndexOf(id) is >= 0 and int vertex
        ? vertex
        : throw new ArgumentException($"{name}: the distances have no vertex '{id}'");
}
