using Espalier.Cli.Shell;
using Espalier.Proteins;

namespace Espalier.Cli.Summaries;

/// <summary>
/// Whether an ensemble meets its restraints, for <c>verify</c> and the report alike. Measured data is never met in
/// full, so one model's stray violation is no failure.
/// </summary>
/// <param name="Word">The verdict for people.</param>
/// <param name="Status">The verdict in JSON.</param>
/// <param name="Code">The exit code of <c>verify</c>.</param>
internal sealed record RestraintVerdict(string Word, string Status, int Code)
{
    public static readonly RestraintVerdict Satisfied = new("Satisfied", "solved", ExitCode.Success);

    /// <summary>Most models violate the same restraint.</summary>
    public static readonly RestraintVerdict Violated = new("Violated", "infeasible", ExitCode.Infeasible);

    /// <summary>Missing atoms, or flaws in the files, kept some restraints from being checked.</summary>
    public static readonly RestraintVerdict Undecided = new("Undecided", "undecided", ExitCode.Undecided);

    public static RestraintVerdict Of(RestraintSet restraints, Ensemble ensemble)
    {
        if (ensemble.ConsistentViolations.Any())
        {
            return Violated;
        }

        return ensemble.UncheckedRestraints + restraints.LostCount > 0 || ensemble.CheckedRestraints == 0
            ? Undecided
            : Satisfied;
    }
}
