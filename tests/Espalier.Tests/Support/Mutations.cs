using System.Text;
using Espalier.Formats;
using Espalier.Formats.Text;
using Espalier.Numerics;

namespace Espalier.Tests.Support;

/// <summary>Damages a good file in seeded ways.</summary>
internal static class Mutations
{
    private static readonly string[] Splinters =
        "'|\"|\n|\n;| |(|)|{|#|!|.|?|-|%|*|_|loop_ |1e999|99999999999|é".Split('|');

    /// <summary>Each damaged copy must be read, or refused with an error that says where.</summary>
    public static void AreReadOrRefused(string name, string text, Action<TextSource> read)
    {
        int refused = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            byte[] damaged = Encoding.UTF8.GetBytes(Damage(text, new SeededRandom(seed)));
            try
            {
                using var source = TextSource.FromBytes(name, damaged);
                read(source);
            }
            catch (InputException error)
            {
                refused++;
                Assert.StartsWith(error.FileName + ":", error.Message, StringComparison.Ordinal);
                Assert.True(error.FileName != name || error.Line <= damaged.Count(c => c == '\n') + 1, error.Message);
            }
        }

        Assert.InRange(refused, 1, 399);
    }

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
