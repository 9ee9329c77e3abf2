using System.CommandLine;
using System.CommandLine.Parsing;
using System.IO.Hashing;
using System.Text;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Distances;

namespace Espalier.Cli.Cluster;

/// <summary>The work that shards share: a command line without the options that cannot change its result.</summary>
/// <param name="Arguments">
/// The command and its arguments, with options in one order and files by their full paths.
/// </param>
/// <param name="Fingerprint">A hash of that, with the contents of the files in place of their paths.</param>
internal sealed record ShardJob(string[] Arguments, string Fingerprint)
{
    public static ShardJob Of(ParseResult parsed)
    {
        var arguments = new List<string> { parsed.CommandResult.Command.Name };
        var hash = new XxHash128();
        foreach (ArgumentResult argument in parsed.CommandResult.Children.OfType<ArgumentResult>())
        {
            Add(argument.Tokens, areFiles: true);
        }

        foreach (OptionResult option in parsed.CommandResult.Children.OfType<OptionResult>()
            .Where(option => !option.Implicit && ChangesResult(option.Option.Name))
            .OrderBy(option => option.Option.Name, StringComparer.Ordinal))
        {
            // An option that is repeated takes one value each time.
            foreach (Token[] value in option.Tokens.Chunk(1).DefaultIfEmpty([]))
            {
                arguments.Add(option.Option.Name);
                hash.Append(Encoding.UTF8.GetBytes(option.Option.Name + "\0"));
                Add(value, areFiles: option.Option.HelpName == "FILE");
            }
        }

        return new ShardJob([.. arguments], Digest(hash));

        void Add(IEnumerable<Token> tokens, bool areFiles)
        {
            foreach (string value in tokens.Select(token => token.Value))
            {
                arguments.Add(areFiles ? Path.GetFullPath(value) : value);
                hash.Append(Encoding.UTF8.GetBytes((areFiles ? ContentOf(value) : value) + "\0"));
            }
        }
    }

    public static string Digest(XxHash128 hash) => $"{hash.GetCurrentHashAsUInt128():x32}";

    public static string ChecksumOf(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            var hash = new XxHash128();
            hash.Append(file);
            return Digest(hash);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, 0, Formats.Text.FileErrors.Describe(path, error), error);
        }
    }

    private static bool ChangesResult(string option) =>
        option is not ("--output" or "--json" or "--report" or "--shard" or "--threads" or "--time-limit");

    private static string ContentOf(string path) =>
        path == "-" ? throw new UsageException("shards cannot read standard input, as merge must read it again")
        : ChecksumOf(path) + (MdFile.Accepts(path) ? ChecksumOf(MdFile.Read(path).InstancePath) : "");
}
