namespace Espalier.Execution;

/// <summary>
/// The work of one attempt of a heuristic search, counted in distances evaluated. Giving up by this count and not by
/// the clock makes the result the same on any machine and with any number of threads.
/// </summary>
/// <param name="budget">The work after which the attempt should wind up.</param>
/// <param name="watch">The clock of the run.</param>
/// <param name="recall">Stops an attempt whose result is no longer wanted.</param>
internal sealed class Effort(long budget, Watch watch, Watch? recall = null)
{
    private const long WorkBetweenChecks = 1 << 18;

    private long nextCheck;

    public long Spent { get; private set; }

    public bool IsExhausted => Spent >= budget;

    /// <summary>Counts work, and throws if the run is to stop.</summary>
    public void Spend(long work)
    {
        Spent += work;
        if (Spent >= nextCheck)
        {
            nextCheck = Spent + WorkBetweenChecks;
            watch.ThrowIfStopped();
            recall?.ThrowIfStopped();
        }
    }
}
