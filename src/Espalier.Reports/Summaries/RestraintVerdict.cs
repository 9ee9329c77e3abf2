using Espalier.Proteins;

namespace Espalier.Reports.Summaries;

/// <summary>
/// Whether an ensemble meets its restraints, for <c>verify</c> and the report alike. Measured data is never met in
/// full, so one model's stray violation is no failure.
/// </summary>
/// <param name="Word">The verdict for people.</param>
/// <param name="Status">The verdict in JSON, and for the exit code.</param>
internal sealed record RestraintVerdict(string Word, SolveStatus Status)
{
    public static readonly RestraintVerdict Satisfied = new("Satisfied", SolveStatus.Solved);

    /// <summary>Most models violate the same restraint.</summary>
    public static readonly RestraintVerdict Violated = new("Violated", SolveStatus.Infeasible);

    /// <summary>Missing atoms, or flaws in the files, kept some restraints from being checked.</summary>
    public static readonly RestraintVerdict Undecided = new("Undecided", SolveStatus.Undecided);

    public static RestraintVerdict Of(Ensemble ensemble)
    {
        if (ensemble.ConsistentViolations.Any())
        {
            return Violated;
        }

        return ensemble.UncheckedRestraints + ensemble.Restraints.LostCount > 0 || ensemble.CheckedRestraints == 0
            ? Undecided
            : Satisfied;
    }
}
