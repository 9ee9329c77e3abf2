using Espalier.Formats;
using Espalier.Formats.Text;
using Espalier.Numerics;

namespace Espalier.Tests.Support;

/// <summary>Damages a good file in seeded ways.</summary>
internal static class Mutations
{
    private static readonly string[] Splinters =
        "'|\"|\n|\n;| |(|)|{|#|!|.|?|-|%|*|_|loop_ |1e999|99999999999|é".Split('|');

    /// <summary>
    /// The good text must be read. Each damaged copy must give a sound result, or be refused with a cause and a line
    /// that the file has; often the damaged one, though a matrix or a loop shows much damage only at its end.
    /// </summary>
    public static void AreReadOrRefused<T>(string name, string text, Func<TextSource, T> read, Action<T> assertSound)
    {
        assertSound(Read(text));
        int accepted = 0, located = 0, atDamage = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            string damaged = Damage(text, new SeededRandom(seed));
            try
            {
                assertSound(Read(damaged));
                accepted++;
            }
            catch (InputException error)
            {
                Assert.Matches(@": \S+ .*\w", error.Message[error.FileName.Length..]);
                if (error.FileName == name && error.Line > 0)
                {
                    Assert.InRange(error.Line, 1, LineOf(damaged, damaged.Length));
                    int firstDamaged = LineOf(damaged, text.AsSpan().CommonPrefixLength(damaged));
                    located++;
                    atDamage += error.Line == firstDamaged ? 1 : 0;
                }
            }
        }

        Assert.True(accepted > 0 && 4 * atDamage > located, $"{accepted} read; {atDamage} of {located} at the damage");

        T Read(string content)
        {
            using var source = TextSource.FromText(name, content);
            return read(source);
        }
    }

    /// <summary>The same for a binary file of distances, which has no lines.</summary>
    public static void OfBytesAreReadOrRefused(byte[] good)
    {
        AssertSound(Tables.Read(good).Instance);
        int refused = 0;
        for (int seed = 0; seed < 1000; seed++)
        {
            var random = new SeededRandom(seed);
            int at = random.Next(good.Length);
            byte[] damaged = seed % 8 == 0 ? good[..at] : [.. good[..at], (byte)random.Next(256), .. good[(at + 1)..]];
            try
            {
                AssertSound(Tables.Read(damaged).Instance);
            }
            catch (InputException error)
            {
                Assert.Matches(@"^t(:\d+)?: \S+ .*\w", error.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 100, 999);
    }

    /// <summary>Asserts that an instance is one that the public constructor would accept.</summary>
    public static void AssertSound(Instance read)
    {
        var rebuilt = new Instance(read.Dimension, read.VertexCount, read.Edges.ToArray(), read.Ids, read.Labels);
        Assert.NotEmpty(read.Edges.ToArray());
        Assert.Equal(rebuilt.Edges, read.Edges);
    }

    public static void AssertSound(Embedding read, Instance instance)
    {
        Assert.Equal((instance.VertexCount, instance.Dimension), (read.VertexCount, read.Dimension));
        Assert.All(read.Coordinates.ToArray(), value => Assert.InRange(value, -Limits.MaxLength, Limits.MaxLength));
    }

    private static int LineOf(string text, int position) => text[..position].ReplaceLineEndings("\n").Count('\n') + 1;

    private static string Damage(string text, SeededRandom random)
    {
        int at = random.Next(text.Length), end = Math.Min(text.Length, at + random.Next(1, 12));
        return random.Next(5) switch
        {
            0 => text[..at],
            1 => text[..at] + text[end..],
            2 => text[..end] + text[at..],
            3 => text[..at] + (char)random.Next(32, 127) + text[(at + 1)..],
            _ => text.Insert(at, Splinters[random.Next(Splinters.Length)]),
        };
    }
}
