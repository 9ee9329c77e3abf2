using Espalier.Formats.Restraints.Drafts;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>Accounts for every restraint that was read and is not used.</summary>
internal sealed class UnusedRestraints
{
    public List<(DraftList List, DraftRestraint Restraint, Flaw Flaw)> Entries { get; } = [];

    /// <summary>One for each list and reason.</summary>
    public IEnumerable<string> Warnings() =>
        from entry in Entries
        group entry by (entry.List.Name, entry.Flaw.Reason) into alike
        let first = alike.First()
        orderby first.Flaw.IsVoid
        select $"{alike.Key.Name}: {(alike.Count() == 1 ? "1 restraint is" : $"{alike.Count()} restraints are")} "
            + $"not used for having {alike.Key.Reason}; the first is at {first.Restraint.Place}"
            + (first.Flaw.Example is null ? "" : $" ({first.Flaw.Example})");
}
