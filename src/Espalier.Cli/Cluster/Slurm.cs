using System.ComponentModel;
using System.Diagnostics;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Cluster;

/// <summary>Slurm's commands. Arguments go to them as a list, never through a shell.</summary>
internal static class Slurm
{
    /// <summary>
    /// Submits a job, and returns its id. With <c>--parsable</c> sbatch prints that, then perhaps ";cluster".
    /// </summary>
    public static string Submit(IEnumerable<string> arguments) => Run("sbatch", arguments).Split(';')[0].Trim();

    /// <summary>The ids of this user's jobs of a name that are pending, running, suspended or completing.</summary>
    public static string[] ActiveJobs(string name) =>
        [.. Run("squeue", ["--me", "--noheader", $"--name={name}", "--states=PD,CF,R,S,CG", "--format=%F"])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Distinct()];

    /// <summary>A path as a part of sbatch's filename pattern, in which % starts a replacement.</summary>
    public static string Literal(string path) =>
        path.Contains('\\')
            ? throw new UsageException(
                $"Slurm cannot write logs under {path}, as it drops backslashes; choose another --folder")
            : path.Replace("%", "%%");

    private static string Run(string program, IEnumerable<string> arguments)
    {
        try
        {
            using Process process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw new UsageException($"{program} failed with exit code {process.ExitCode}");
        }
        catch (Win32Exception)
        {
            throw new UsageException(
                $"cannot run {program}; submit needs Slurm on the PATH, though --dry-run does not");
        }
    }
}
