using System.Text;
using Espalier.Formats;
using Espalier.Numerics;

namespace Espalier.Tests.Formats;

/// <summary>Large files are parsed and written on several threads, with the result that one thread gives.</summary>
public sealed class LargeFileTests
{
    private const int Rows = 120_000;

    [Theory]
    [InlineData(" ", "\n", "")]
    [InlineData(",", "\r\n", "")]
    [InlineData("\t", "\r", "")]
    [InlineData(" ", "\n", "7 8 x x")]
    [InlineData(",", "\n", "7,8")]
    [InlineData(" ", "\n", "1 2 99 99")]
    [InlineData(" ", "\n", "\0")]
    public void AListIsReadAlike(string gap, string end, string fault)
    {
        var random = new SeededRandom(1);
        string[] oddRows =
            ["", "# a remark", "{0} {1} NaN NaN", "\"{0}\" {1} 1.5 2.5", "{0} é 1D0 inf", "{0} {1} 3 3"];
        IEnumerable<string> rows = Enumerable.Range(1, Rows).Select(v => string.Format(
            null,
            v % 997 == 0 ? oddRows[v % oddRows.Length] : "{0} {1} {2} {2}",
            v,
            v + 1,
            random.NextUniform(1, 2)));

        string outcome = AssertReadAlike(string.Join(end, [.. rows.Select(row => row.Replace(" ", gap)), fault]));

        Assert.StartsWith(fault == "" ? "read" : $"t:{Rows + 1}:", outcome);
    }

    [Theory]
    [InlineData(0, "read")]
    [InlineData(1, "t:599: the matrix ends")]
    public void AMatrixIsReadAlike(int missingRows, string expected)
    {
        const int size = 600;
        IEnumerable<string> rows = Enumerable.Range(0, size - missingRows).Select(i => string.Join(
            ',', Enumerable.Range(0, size).Select(j => i * j % 101 == 50 ? "" : $"{Math.Sqrt(Math.Abs(i - j))}")));

        Assert.StartsWith(expected, AssertReadAlike(string.Join('\n', rows)));
    }

    [Theory]
    [InlineData("0", "read 0.001")]
    [InlineData("x", "read 0.001")]
    [InlineData("-7.5", "t:501:")]
    public void AFullMatrixKeepsItsRoundingAndItsFaults(string oddCell, string expected)
    {
        const int size = 600;
        IEnumerable<string> rows = Enumerable.Range(0, size).Select(i => string.Join(' ', Enumerable.Range(0, size)
            .Select(j => (i, j) == (500, 500) ? oddCell : $"{Math.Round(Math.Sqrt(Math.Abs(i - j)), 3):e18}")));

        Assert.StartsWith(expected, AssertReadAlike(string.Join('\n', rows)));
    }

    [Theory]
    [InlineData("x.csv")]
    [InlineData("x.xyz")]
    public void ASolutionIsWrittenAlike(string name)
    {
        var line = new Instance(1, Rows, Enumerable.Range(1, Rows - 1).Select(v => new Edge(v - 1, v, Math.Sqrt(v))));

        Assert.Equal(Written(threads: 1), Written(threads: 3));

        string Written(int threads)
        {
            using var stream = new MemoryStream();
            using var writer = SolutionWriter.Create(stream, name, line);
            Assert.Equal(2, writer.Solve(new SolverOptions { Limit = 2, Threads = threads }).SolutionCount);
            writer.Commit();
            return Encoding.UTF8.GetString(stream.ToArray());
        }
    }

    private static string AssertReadAlike(string text)
    {
        Assert.InRange(text.Length, Espalier.Formats.Tables.TableReader.MinSharedBytes, int.MaxValue);
        (Edge[] edges, string outcome) = Read(threads: 1);
        (Edge[] shared, string sharedOutcome) = Read(threads: 3);
        Assert.Equal(outcome, sharedOutcome);
        Assert.True(edges.SequenceEqual(shared));
        return outcome;

        (Edge[], string) Read(int threads)
        {
            List<string> warnings = [];
            var options = new DistanceFileOptions { Threads = threads, OnWarning = warnings.Add };
            try
            {
                Instance instance = DistanceFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "t", options);
                return (instance.Edges.ToArray(), $"read {instance.Rounding} {string.Join('\n', warnings)}");
            }
            catch (InputException error)
            {
                return ([], error.Message);
            }
        }
    }
}
