using System.Text;
using System.Text.Json;
using Espalier.Cli;
using Espalier.Cli.Shell;

namespace Espalier.Tests.Support;

/// <summary>What one command line did.</summary>
internal sealed record Run(int Code, string Output, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Output).RootElement;
}

/// <summary>A scratch folder, and the command run in this process.</summary>
internal sealed class Sandbox : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("espalier-").FullName;

    public static Run Espalier(params object[] arguments) => Espalier(CancellationToken.None, arguments);

    public static Run Espalier(CancellationToken interruption, params object[] arguments)
    {
        using MemoryStream output = new(), error = new();
        var terminal = new Terminal(output, error, isInteractive: false, interruption);
        int code = Program.Run([.. arguments.Select(argument => $"{argument}")], terminal);
        return new Run(code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    /// <summary>The names of the files in the folder, in order.</summary>
    public string[] Files => [.. new DirectoryInfo(Folder).GetFiles().Select(file => file.Name).Order()];

    /// <summary>Runs a command line in which each word that starts with @ is a path in the folder.</summary>
    public Run Run(string commandLine, CancellationToken interruption = default) => Espalier(
        interruption, [.. commandLine.Split(' ').Select(word => word is ['@', .. string name] ? PathOf(name) : word)]);

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string content) => Write(name, Encoding.UTF8.GetBytes(content));

    public string Write(string name, byte[] content)
    {
        File.WriteAllBytes(PathOf(name), content);
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
