using Espalier.Formats;
using Espalier.Formats.Text;
using Espalier.Generation;
using Espalier.Numerics;

namespace Espalier.Benchmarks;

/// <summary>A file of noisy distances, and the true position of each id.</summary>
internal sealed record FitWorkload(string Path, int Dimension, Dictionary<string, double[]> Truth)
{
    /// <summary>Points in a cube of side 10, with noise of 0.1, as <c>numpy.savetxt</c> writes four decimals.</summary>
    public static FitWorkload Matrix(int count, string path)
    {
        var random = new SeededRandom(1);
        Embedding truth = Inputs.Box(count, 3, side: 10, random);
        var lengths = new double[count, count];
        using var text = new StreamWriter(path);
        for (int u = 0; u < count; u++)
        {
            for (int v = u + 1; v < count; v++)
            {
                lengths[u, v] = lengths[v, u] = Math.Abs(truth.Distance(u, v) + 0.1 * random.NextGaussian());
            }

            text.WriteLine(string.Join(' ', Enumerable.Range(0, count).Select(v => $"{lengths[u, v]:F4}")));
        }

        return Of(path, truth);
    }

    /// <summary>The unit square with 1% noise, and as many neighbours as 3,000 points have within 0.05.</summary>
    public static FitWorkload Sensors(int count, string path)
    {
        var random = new SeededRandom(1);
        Embedding truth = Inputs.Box(count, 2, side: 1, random);
        File.WriteAllLines(path, ClosePairs.Within(truth, 0.05 * Math.Sqrt(3000.0 / count))
            .Select(edge => $"{edge.U + 1} {edge.V + 1} {edge.Lower * (1 + 0.01 * random.NextGaussian()):G8}"));
        return Of(path, truth);
    }

    /// <summary>A tag that loops through a room of six radios, with 5 cm of noise and 1% of echoes.</summary>
    public static FitWorkload SimulatedFlight(int positions, string path)
    {
        const int radios = 6;
        double[] corners = [0, 0, 0.1, 6, 0, 2.5, 6, 5, 0.2, 0, 5, 2.4, 3, -0.5, 1.2, 3.5, 5.5, 2.9];
        IEnumerable<double> track = Enumerable.Range(0, positions).SelectMany(step =>
            new[] { 3 + 2.5 * Math.Sin(0.031 * step), 2.5 + 2 * Math.Sin(0.043 * step), 1.4 + Math.Sin(0.017 * step) });
        var truth = new Embedding(3, [.. corners, .. track]);
        var random = new SeededRandom(1);
        IEnumerable<string> rows =
            from position in Enumerable.Range(radios, positions)
            from radio in Enumerable.Range(0, radios)
            let echo = random.NextDouble() < 0.01 ? random.NextUniform(0.5, 2) : 0
            let range = truth.Distance(radio, position) + 0.05 * random.NextGaussian() + echo
            select $"{radio + 1},{position + 1},{range:F4}";
        File.WriteAllLines(path, ["i,j,distance", .. rows]);
        return Of(path, truth);
    }

    /// <summary>The ranges in NAME.csv, with the positions in NAME-truth.csv; both gzipped, or neither.</summary>
    public static FitWorkload RecordedFlight(string path) =>
        new(path, 3, ReadPositions(path.Insert(path.LastIndexOf(".csv", StringComparison.Ordinal), "-truth"), 3));

    /// <summary>
    /// Leung and Toh's recipe for DISCO: 30% of the pairs within 6 Å, among them a spanning tree, and each bound off
    /// by 20% on average.
    /// </summary>
    public static FitWorkload Molecule(string structure, string path)
    {
        IEnumerable<double> atoms = StructureFile.Read(structure).Models[0]
            .Where(atom => atom.ResidueName != "HOH")
            .SelectMany(atom => new[] { atom.X, atom.Y, atom.Z });
        var truth = new Embedding(3, [.. atoms]);
        var random = new SeededRandom(1);
        Edge[] pairs = [.. ClosePairs.Within(truth, 6)];
        random.Shuffle(pairs);
        double spread = 0.2 * Math.Sqrt(Math.PI / 2);
        File.WriteAllLines(path, SpanningTreeFirst(pairs, truth.VertexCount).Take((int)(0.3 * pairs.Length))
            .Select(edge => $"{edge.U + 1} {edge.V + 1} {Bound(edge, -1):F6} {Bound(edge, 1):F6}"));
        return Of(path, truth);

        double Bound(Edge edge, int sign) =>
            Math.Max(1, edge.Lower * (1 + sign * spread * Math.Abs(random.NextGaussian())));
    }

    /// <summary>The RMSD of a CSV to the truth, after the best rigid motion or reflection.</summary>
    public double RmsdOf(string solution)
    {
        Dictionary<string, double[]> found = ReadPositions(solution, Dimension);
        string[] ids = [.. found.Keys.Where(Truth.ContainsKey)];
        return Geometry.Superposition.Rmsd(
            Dimension, [.. ids.SelectMany(id => found[id])], [.. ids.SelectMany(id => Truth[id])], mayMirror: true);
    }

    private static FitWorkload Of(string path, Embedding truth) => new(
        path,
        truth.Dimension,
        Enumerable.Range(0, truth.VertexCount).ToDictionary(v => $"{v + 1}", v => truth[v].ToArray()));

    private static List<Edge> SpanningTreeFirst(Edge[] pairs, int vertexCount)
    {
        int[] parents = [.. Enumerable.Range(0, vertexCount)];
        List<Edge> tree = [], rest = [];
        foreach (Edge pair in pairs)
        {
            int first = RootOf(pair.U), second = RootOf(pair.V);
            (first == second ? rest : tree).Add(pair);
            parents[first] = second;
        }

        return [.. tree, .. rest];

        int RootOf(int v)
        {
            while (parents[v] != v)
            {
                parents[v] = parents[parents[v]];
                v = parents[v];
            }

            return v;
        }
    }

    /// <summary>A CSV whose coordinates follow its column <c>id</c>.</summary>
    private static Dictionary<string, double[]> ReadPositions(string path, int dimension)
    {
        using var source = TextSource.Open(path);
        List<string[]> rows = [];
        while (source.TryReadLine(out ReadOnlySpan<byte> line))
        {
            rows.Add(Decoding.ToText(line).Split(','));
        }

        int id = Array.IndexOf(rows[0], "id");
        return rows[1..].ToDictionary(
            row => row[id], row => row.Skip(id + 1).Take(dimension).Select(double.Parse).ToArray());
    }
}
