using Espalier.Numerics;

namespace Espalier.Reports.Pages;

/// <summary>
/// Helices and strands, told from the distances between CA atoms, since many instances have no other atoms. It is good
/// enough for a cartoon, and no substitute for an assignment by hydrogen bonds.
/// </summary>
internal static class SecondaryStructure
{
    /// <summary>The letters that the viewer knows.</summary>
    public const char Helix = 'h', Strand = 's', Coil = 'c';

    /// <summary>In ångströms: the farthest that a residue of a sheet lies from one of the next strand.</summary>
    private const double MaxToPartner = 5.5;

    /// <summary>A letter for each residue of each run. Positions are in ångströms.</summary>
    public static string[] Of(Vector3D[][] runs)
    {
        char[][] shapes = [.. runs.Select(run => new string(Coil, run.Length).ToCharArray())];
        (int Run, int Index)[] extended =
        [
            .. from r in Enumerable.Range(0, runs.Length)
               from i in Enumerable.Range(0, runs[r].Length)
               where IsExtended(runs[r], i)
               select (r, i),
        ];
        ILookup<long, (int Run, int Index)> slabs = extended.ToLookup(SlabOf);
        foreach ((int r, int i) in extended.Where(HasPartner))
        {
            shapes[r].AsSpan(i - 1, 3).Fill(Strand);
        }

        foreach ((Vector3D[] run, char[] letters) in runs.Zip(shapes))
        {
            foreach (int i in Enumerable.Range(0, run.Length).Where(i => StartsTurn(run, i) && StartsTurn(run, i + 1)))
            {
                letters.AsSpan(i + 1, 4).Fill(Helix);
            }
        }

        // An arrow needs more than one residue's reach.
        return [.. shapes.Select(letters => $"c{new string(letters)}c".Replace("csssc", "ccccc")[1..^1])];

        Vector3D At((int Run, int Index) residue) => runs[residue.Run][residue.Index];

        long SlabOf((int Run, int Index) residue) => (long)Math.Floor(At(residue).X / MaxToPartner);

        bool HasPartner((int Run, int Index) residue) => Enumerable.Range(-1, 3)
            .SelectMany(shift => slabs[SlabOf(residue) + shift])
            .Any(other => (other.Run != residue.Run || Math.Abs(other.Index - residue.Index) > 2)
                && (At(other) - At(residue)).Length < MaxToPartner);
    }

    /// <summary>In an α-helix the third atom on is about 5.2 Å away, and the fourth 6.2 Å.</summary>
    private static bool StartsTurn(Vector3D[] run, int i) => i + 4 < run.Length
        && (run[i + 3] - run[i]).Length is > 4.5 and < 6
        && (run[i + 4] - run[i]).Length is > 5.4 and < 7;

    /// <summary>In a strand a residue's two neighbours are about 6.7 Å apart, and in a helix 5.5 Å.</summary>
    private static bool IsExtended(Vector3D[] run, int i) =>
        i > 0 && i + 1 < run.Length && (run[i + 1] - run[i - 1]).Length > 6.1;
}
