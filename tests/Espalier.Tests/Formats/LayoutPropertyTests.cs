using Espalier.Formats;
using Espalier.Numerics;

namespace Espalier.Tests.Formats;

/// <summary>Writes planted distances in seeded mixtures of layout, labels, delimiter, gaps and titles.</summary>
public sealed class LayoutPropertyTests
{
    private const int Seeds = 1500;

    [Theory]
    [InlineData("list")]
    [InlineData("square")]
    [InlineData("lower")]
    [InlineData("upper")]
    public void ATableIsNeverMisreadAndSeldomRefused(string layout)
    {
        int refused = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var table = new Written(layout, new SeededRandom(seed));
            try
            {
                string read = Tables.Spell(Tables.Read(table.Text).Instance);
                Assert.True(read == Tables.Spell(table.Truth), $"{table.Text}was read as {read}");
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 0, Seeds / 25);
    }

    private sealed class Written
    {
        private readonly SeededRandom random;
        private readonly string[] ids;
        private readonly string delimiter, unknown, diagonal;

        public Written(string layout, SeededRandom random)
        {
            this.random = random;
            int count = Any(4, 5, 6, 8, 10, 11, 30), decimals = Any(0, 1, 3);
            bool hasLabels = layout == "list" || Any(true, false);
            delimiter = Any(",", ";", "\t", " ", ", ");
            unknown = delimiter == " " ? Any("NA", "nan", "inf") : Any("NA", "-", "", "");
            diagonal = Any("0", "0.0", "x");
            string stem = hasLabels ? Any("", "P", "peg-", delimiter == " " ? "s" : "Old Site ") : "";
            ids = [.. Enumerable.Range(1, count).Select(number => stem + number)];

            Embedding points = Planted.Cloud(count, 2, random);
            int gaps = Any(0, 2);
            IEnumerable<Edge> edges = Planted.Of(points, Planted.Pairs(count)).Edges.ToArray()
                .Where(edge => edge.V == edge.U + 1 || random.Next(10) >= gaps)
                .Select(edge => new Edge(edge.U, edge.V, Math.Round(40 + 30 * edge.Lower, decimals)));
            Truth = new Instance(2, count, edges, ids);
            IEnumerable<string[]> rows = layout == "list" ? List() : Matrix(layout, hasLabels);
            Text = Any("", "", "Distances in the garden\n", "# by tape\n")
                + string.Concat(rows.Select(row => string.Join(delimiter, row) + "\n"));
        }

        public Instance Truth { get; }

        public string Text { get; }

        private T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

        private string Cell(int u, int v) =>
            u == v ? diagonal : Truth.TryGetEdge(u, v, out Edge edge) ? $"{edge.Lower}" : unknown;

        private IEnumerable<string[]> List()
        {
            string[] header = Any("from to distance", "tag anchor range_m", "node_a node_b mean", "").Split(' ');
            string[] extra = header.Length == 1 ? [] : Any<string[]>([], ["weight"], ["quality", "sigma"]);
            IEnumerable<string[]> rows = Planted.Pairs(ids.Length).Select(pair => (string[])
                [ids[pair.Item1], ids[pair.Item2], Cell(pair.Item1, pair.Item2), .. extra.Select(_ => "900")]);
            return header.Length == 1 ? rows : rows.Prepend([.. header, .. extra]);
        }

        private IEnumerable<string[]> Matrix(string layout, bool hasLabels)
        {
            if (hasLabels && Any(true, false))
            {
                yield return delimiter == " " ? ids : [Any("", "id"), .. ids];
            }

            for (int u = 0; u < ids.Length; u++)
            {
                int first = layout == "upper" ? u : 0, last = layout == "lower" ? u : ids.Length - 1;
                IEnumerable<string> cells = Enumerable.Range(first, last - first + 1).Select(v => Cell(u, v));
                yield return hasLabels ? [ids[u], .. cells] : [.. cells];
            }
        }
    }
}
