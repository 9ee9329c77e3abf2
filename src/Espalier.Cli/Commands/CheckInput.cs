using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Reports;

namespace Espalier.Cli.Commands;

/// <summary>
/// The arguments of the commands that hold coordinates against either distances or NMR restraints. Restraints may
/// come in several files, so the coordinates are whichever file is named last.
/// </summary>
internal sealed class CheckInput
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = $"{InstanceInput.FileDescription} Or one or more files of NMR restraints.",
    };

    private readonly Argument<string[]> rest = new("COORDINATES")
    {
        Description = "CSV, XYZ, PDB, mmCIF, bare rows or MD-jeep's text, gzipped or not.",
    };

    private readonly Option<string?> chain =
        CommonOptions.Text("--chain", "NAME", "The chain to take from PDB or mmCIF. Default: the first that matches.");

    private readonly Command command;
    private readonly RestraintInput restraints;

    public CheckInput(Command command, bool needsCoordinates)
    {
        this.command = command;
        rest.Arity = needsCoordinates ? ArgumentArity.OneOrMore : ArgumentArity.ZeroOrMore;
        command.Arguments.Add(file);
        command.Arguments.Add(rest);
        restraints = new RestraintInput(command);
        command.Options.Add(chain);
    }

    /// <summary>An argument that takes many values takes a mistyped option for one of them.</summary>
    public static void RefuseUnknownOptions(string[] paths, Command command)
    {
        if (Array.Find(paths, path => path is ['-', _, ..] && !File.Exists(path)) is string unknown)
        {
            throw new UsageException($"There is no option {unknown}. See 'espalier {command.Name} --help'.");
        }
    }

    /// <summary>Sorts the files, and refuses whatever would otherwise be ignored.</summary>
    /// <param name="arguments">The command line.</param>
    /// <param name="forRestraints">The options that mean something for restraints.</param>
    public CheckedFiles Read(ParseResult arguments, params string[] forRestraints)
    {
        string[] paths = [arguments.GetRequiredValue(file), .. arguments.GetValue(rest) ?? []];
        RefuseUnknownOptions(paths, command);
        string[] inputs = paths.Length > 1 ? paths[..^1] : paths;
        Option[] given = [.. command.Options.Where(option => arguments.GetResult(option) is { Implicit: false })];

        // Columns that the user describes are those of distances, whatever they look like.
        bool areRestraints = given.Any(option => option.Name == "--columns")
            ? RestraintFile.IsNamedSo(inputs[0])
            : inputs.Any(RestraintFile.Recognizes);
        string? coordinates = paths.Length > 1 ? paths[^1] : null;
        var files = new CheckedFiles(
            inputs, coordinates, restraints.Sequence(arguments), arguments.GetValue(chain), areRestraints);
        Option? unused = Array.Find(given, option => restraints.Options.Contains(option)
            ? !areRestraints
            : areRestraints && !forRestraints.Contains(option.Name));
        if (unused is not null)
        {
            string kind = files.AreRestraints ? "NMR restraints" : "distances";
            throw new UsageException($"{unused.Name} is not for {kind}");
        }

        return files is { AreRestraints: false, Inputs.Length: > 1 }
            ? throw new UsageException("give one file of distances, and one of coordinates")
            : files;
    }

    /// <summary>Reads the restraints and the ensemble, and measures one against the other.</summary>
    public Summary Verify(ParseResult arguments, CheckedFiles files, double? threshold) =>
        Summary.Of(UsageException.Passing(
            () => RestraintFile.Check(files.Inputs, files.Coordinates!, restraints.Read(arguments), threshold)));
}

/// <summary>The distances or restraints, and the coordinates to hold against them.</summary>
internal sealed record CheckedFiles(
    string[] Inputs, string? Coordinates, string? Sequence, string? Chain, bool AreRestraints);
