namespace Espalier.Cli.Shell;

/// <summary>Refuses outputs that would replace an input or each other. Every command asks it before any work.</summary>
internal static class OutputGuard
{
    /// <summary>Throws a <see cref="UsageException"/> at the first clash. A null is a file not asked for.</summary>
    public static void Check(ReadOnlySpan<string?> inputs, ReadOnlySpan<string?> outputs)
    {
        var roles = new Dictionary<string, string>();
        foreach (string? path in inputs)
        {
            if (path is not null && KeyOfInput(path) is string key)
            {
                roles[key] = $"the input {path}";
            }
        }

        foreach (string? path in outputs)
        {
            if (path is not null && FileIdentity.Of(path) is string key && !roles.TryAdd(key, $"the output {path}"))
            {
                throw new UsageException($"writing {path} would replace {roles[key]}; choose another name for one");
            }
        }
    }

    private static string? KeyOfInput(string path) =>
        path == "-" ? FileIdentity.OfStandardInput() : FileIdentity.Of(path);
}
