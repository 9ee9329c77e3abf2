namespace Espalier.Runs;

/// <summary>
/// The work that a search may do before it gives up, counted in distances evaluated. Giving up by this count and not
/// by the clock makes the result the same on any machine and with any number of threads.
/// </summary>
/// <param name="limit">The work after which the search should wind up.</param>
/// <param name="stop">The token of the run's <see cref="Deadline"/>.</param>
internal sealed class WorkBudget(long limit, CancellationToken stop)
{
    private long renewedAt;

    public long Spent { get; private set; }

    public bool IsExhausted => Spent - renewedAt >= limit;

    public CancellationToken Stop => stop;

    public bool Affords(double work) => Spent - renewedAt + work < limit;

    /// <summary>Allows the whole limit again, as a reward for progress.</summary>
    public void Renew() => renewedAt = Spent;

    /// <summary>Leaves at most so much of what is left.</summary>
    public void CutTo(long work) => renewedAt = Math.Min(renewedAt, Spent + work - limit);

    /// <summary>Counts work, and throws if the run is to stop.</summary>
    public void Spend(long work)
    {
        Spent += work;
        stop.ThrowIfCancellationRequested();
    }
}
