using System.Text;
using Espalier.Formats.Restraints.Readers;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

/// <summary>Knows the files that people give in place of distances, and the command that each is for.</summary>
internal static class OtherFiles
{
    public const string Coordinates =
        "this file holds coordinates, not distances; give it to --start as anchors, or check it with "
        + "'espalier verify DISTANCES COORDINATES'";

    private const int StartBytes = 4096;

    /// <summary>Enough of a file to tell its kind, kept since standard input cannot be read again.</summary>
    public static byte[] StartOf(TextSource source)
    {
        ReadOnlySpan<byte> start = source.Peek();
        return start[..Math.Min(start.Length, StartBytes)].ToArray();
    }

    /// <summary>What a file that could not be read as distances is, and what to do with it; null if unknown.</summary>
    public static string? Identify(string path, byte[] start)
    {
        string extension = TextSource.ExtensionOf(path);
        string[] lines = Encoding.Latin1.GetString(start).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        string[][] words = Array.ConvertAll(
            lines, line => line.Split([' ', '\t', '('], StringSplitOptions.RemoveEmptyEntries));
        if (extension is ".pdb" or ".ent" or ".cif" or ".mmcif" || Array.Exists(lines, IsOfStructure))
        {
            return $"this is a structure; take distances from it with 'espalier generate protein {path}', "
                + "or check it with 'espalier verify'";
        }

        if (RestraintFile.IsNamedSo(path) || LineSyntax.ShowsRestraints(start))
        {
            return $"these are NMR restraints, not a table of distances; make models with 'espalier fold {path}'";
        }

        return words switch
        {
            [[['>', ..], ..], ..] => "this is a sequence, not distances; give it to 'espalier fold' with --sequence",
            _ when extension is ".xyz" or ".sol" => Coordinates,
            _ when Array.Exists(words, line => line is ["with", "file:", ..]) =>
                $"this is a job for MD-jeep; run 'espalier mdjeep {path}', or give it the extension .mdf",
            [[['{', ..] or "[" or "array" or ['[', '[' or '{' or (>= '0' and <= '9'), ..], ..], ..] =>
                "this is JSON or a printed array, not a table; write it with numpy.save or numpy.savetxt, or as CSV",
            _ => null,
        };
    }

    private static bool IsOfStructure(string line) =>
        line.Length > 6 && line[..6] is "ATOM  " or "HETATM" or "HEADER" or "CRYST1" or "_entry" or "_atom_";
}
