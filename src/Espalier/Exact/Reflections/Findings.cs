using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>What a part of a join has found.</summary>
internal sealed class Findings
{
    public List<Candidate> Fitting { get; } = [];

    /// <summary>The best of the candidates that an edge rejected, the driving one or another.</summary>
    public Candidate? NearestRejected { get; set; }

    /// <summary>The least miss of the driving edge beyond the band.</summary>
    public double NearestBeyond { get; set; } = double.PositiveInfinity;

    public bool HasDoubt { get; set; }

    /// <summary>Whether so many fit that the search was broken off, to be redone in smaller blocks.</summary>
    public bool Overflowed { get; set; }

    public void Reject(Candidate? candidate)
    {
        HasDoubt |= candidate?.Fit <= Fit.Doubtful;
        NearestRejected =
            candidate is Candidate next && NearestRejected?.CompareTo(next) is null or > 0 ? next : NearestRejected;
    }

    public void IncludeRejections(Findings other)
    {
        Reject(other.NearestRejected);
        NearestBeyond = Math.Min(NearestBeyond, other.NearestBeyond);
        HasDoubt |= other.HasDoubt;
    }
}
