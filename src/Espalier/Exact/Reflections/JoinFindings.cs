namespace Espalier.Exact.Reflections;

/// <summary>What a part of a join has found.</summary>
internal sealed class JoinFindings
{
    /// <summary>The candidates that the pass looked for.</summary>
    public List<StepChoice> Wanted { get; } = [];

    /// <summary>The best of the candidates that an edge rejected, the driving one or another.</summary>
    public StepChoice? NearestRejected { get; private set; }

    /// <summary>The least violation of the driving edge beyond the band.</summary>
    public double NearestBeyond { get; set; } = double.PositiveInfinity;

    /// <summary>Whether a candidate within the band was doubtful.</summary>
    public bool HasDoubtful { get; set; }

    /// <summary>Whether so many were wanted that the search was broken off, to be redone in smaller blocks.</summary>
    public bool Overflowed { get; set; }

    public void Reject(StepChoice candidate)
    {
        if (NearestRejected is not StepChoice nearest || candidate.CompareTo(nearest) < 0)
        {
            NearestRejected = candidate;
        }
    }

    public void IncludeRejections(JoinFindings other)
    {
        if (other.NearestRejected is StepChoice nearest)
        {
            Reject(nearest);
        }

        NearestBeyond = Math.Min(NearestBeyond, other.NearestBeyond);
        HasDoubtful |= other.HasDoubtful;
    }
}
