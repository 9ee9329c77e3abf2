using System.CommandLine;

namespace Espalier.Cli.Commands;

/// <summary>Where the results of <c>solve</c>, <c>fold</c> or <c>merge</c> go.</summary>
internal sealed record Destination(string? Output, bool WantsJson, string? Report = null)
{
    /// <summary>The output, unless that is standard output.</summary>
    public string? OutputPath => Output == "-" ? null : Output;
}

/// <summary>The options that make a <see cref="Destination"/>.</summary>
internal sealed class DestinationInput
{
    private readonly Option<string?> output;
    private readonly Option<string?> report = CommonOptions.Report();
    private readonly Option<bool> json = CommonOptions.Json();

    public DestinationInput(Command command, string outputDescription)
    {
        output = CommonOptions.Output(outputDescription);
        command.Options.Add(output);
        command.Options.Add(report);
        command.Options.Add(json);
    }

    public Destination Read(ParseResult arguments) =>
        new(arguments.GetValue(output), arguments.GetValue(json), arguments.GetValue(report));
}
