using Espalier.Exact.Proof;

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

    /// <summary>Whether so many were wanted that the search was broken off, to be redone in batches.</summary>
    public bool Overflowed { get; set; }

    public static JoinFindings Restore(BinaryReader notes)
    {
        var findings = new JoinFindings
        {
            NearestBeyond = notes.ReadDouble(),
            HasDoubtful = notes.ReadBoolean(),
            Overflowed = notes.ReadBoolean(),
            NearestRejected = notes.ReadBoolean() ? ReadChoice(notes) : null,
        };
        for (int left = notes.ReadInt32(); left > 0; left--)
        {
            findings.Wanted.Add(ReadChoice(notes));
        }

        return findings;
    }

    public void Save(BinaryWriter notes)
    {
        notes.Write(NearestBeyond);
        notes.Write(HasDoubtful);
        notes.Write(Overflowed);
        notes.Write(NearestRejected is not null);
        if (NearestRejected is StepChoice nearest)
        {
            Write(notes, nearest);
        }

        notes.Write(Wanted.Count);
        Wanted.ForEach(choice => Write(notes, choice));
    }

    /// <summary>Whether these would change anything, after the rejections so far.</summary>
    public bool AreNewsTo(JoinFindings known) =>
        Wanted.Count > 0 || Overflowed || NearestBeyond < known.NearestBeyond || (HasDoubtful && !known.HasDoubtful)
        || (NearestRejected is StepChoice nearest && known.IsNearest(nearest));

    public void Reject(StepChoice candidate)
    {
        if (IsNearest(candidate))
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

    private static StepChoice ReadChoice(BinaryReader notes) => new(
        notes.ReadUInt64(), (Feasibility)notes.ReadByte(), notes.ReadDouble(), notes.ReadInt32(), notes.ReadDouble());

    private static void Write(BinaryWriter notes, StepChoice choice)
    {
        notes.Write(choice.Mask);
        notes.Write((byte)choice.Feasibility);
        notes.Write(choice.Violation);
        notes.Write(choice.Edge);
        notes.Write(choice.Length);
    }

    private bool IsNearest(StepChoice candidate) =>
        NearestRejected is not StepChoice nearest || candidate.CompareTo(nearest) < 0;
}
