namespace Espalier.Reports;

/// <summary>What a report needs beyond its result.</summary>
public sealed record ReportOptions
{
    /// <summary>What the page is about; by default, the names of the input files.</summary>
    public string? Title { get; init; }

    /// <summary>Points to mark as anchors on the page of a check. That of a search has its own.</summary>
    public IReadOnlyList<Anchor> Anchors { get; init; } = [];

    /// <summary>
    /// Where there is no solution, the page draws a best fit. This shortens the 30 seconds that it waits for one.
    /// </summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Receives the progress of that fit.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }
}
