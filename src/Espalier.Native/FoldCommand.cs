using System.Text.Json;
using Espalier.Formats;
using Espalier.Proteins;
using Espalier.Reports;

namespace Espalier.Native;

/// <summary>The command <c>fold</c>.</summary>
internal static class FoldCommand
{
    public static Work Prepare(Request request)
    {
        string[] paths = request.Texts("restraints") ?? [];
        RestraintFileOptions reading = ReadingOf(request) with { Components = request.Texts("components") ?? [] };
        FoldOptions options = OptionsOf(request);
        return (progress, stop) =>
        {
            RestraintSet restraints = RestraintFile.Read(paths, reading with { Cancellation = stop });
            FoldResult result = ProteinFolder.Fold(restraints, options, progress, stop);
            var answer = new Answer(Summary.Of(result));
            if (result.Ensemble?.Superposed is MolecularStructure ensemble)
            {
                answer.Outputs["coordinates"] = new Output([.. ensemble.Models.Select(PositionsOf)]);
                answer.Outputs["atoms"] = Output.OfArray(ensemble.Models[0], WriteAtom);
                answer.Write = path => Write(path, ensemble);
            }

            return answer;
        };
    }

    public static RestraintFileOptions ReadingOf(Request request) => new()
    {
        Sequence = request.Text("sequence"),
        Renumberings = request.Texts("renumber") ?? [],
        FloatsStereoPairs = request.Flag("float_stereo") ?? false,
    };

    private static FoldOptions OptionsOf(Request request)
    {
        var options = new FoldOptions
        {
            Attempts = request.Integer("attempts", 1, FoldOptions.MaxAttempts),
            Symmetry = request.Text("symmetry"),
            UsesRamachandran = request.Flag("ramachandran") ?? true,
            TimeLimit = request.Seconds("time_limit"),
            Threads = request.Integer("threads", 1, Limits.MaxThreads),
            Seed = request.Long("seed") ?? 1,
        };
        int most = options.Attempts ?? FoldOptions.MaxAttempts;
        return options with { Models = request.Integer("models", 1, most) ?? Math.Min(options.Models, most) };
    }

    private static Embedding PositionsOf(IReadOnlyList<Atom> model) =>
        new(3, [.. model.SelectMany(atom => (double[])[atom.X, atom.Y, atom.Z])]);

    private static void WriteAtom(Utf8JsonWriter json, Atom atom)
    {
        json.WriteStartObject();
        json.WriteString("chain", atom.Residue.Chain);
        json.WriteNumber("residue_number", atom.Residue.Number);
        json.WriteString("insertion_code", atom.Residue.InsertionCode);
        json.WriteString("residue", atom.ResidueName);
        json.WriteString("name", atom.Name);
        json.WriteEndObject();
    }

    private static string? Write(string path, MolecularStructure ensemble)
    {
        if (Path.GetExtension(path).ToLowerInvariant() is not (".pdb" or ".ent" or ".cif" or ".mmcif"))
        {
            throw new IOException($"{path}: cannot write: the name must end in .pdb or .cif");
        }

        StructureFile.Write(path, ensemble);
        return null;
    }
}
