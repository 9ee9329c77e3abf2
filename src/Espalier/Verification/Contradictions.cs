namespace Espalier.Verification;

/// <summary>
/// Looks for a few distances that cannot all hold, even when each is moved by the tolerance. Such a proof needs no
/// search, and tells the user where to look. It remembers where it has looked, so asking again costs nothing.
/// </summary>
internal sealed class Contradictions(Instance instance, IReadOnlyList<Anchor> anchors, double tolerance)
{
    /// <summary>A search that keeps failing comes up with ever new suspects.</summary>
    private const int MaxSuspects = 8;

    private List<int>? suspects;
    private Contradiction? found;

    /// <summary>Whether what it found is a short path, which no dimension allows.</summary>
    public bool HasShortPath { get; private set; }

    /// <summary>A short path anywhere, or a broken simplex at the suspect vertex; or null.</summary>
    public Contradiction? Find(int? suspect, CancellationToken stop)
    {
        if (suspects is null)
        {
            suspects = [];
            var paths = new ShortPaths(instance, anchors, tolerance, stop);
            found = paths.FindTriangle() ?? paths.FindLonger();
            HasShortPath = found is not null;
        }

        if (found is null && suspect is int v && suspects.Count < MaxSuspects && !suspects.Contains(v))
        {
            suspects.Add(v);
            found = new BrokenSimplices(instance, tolerance, stop).FindAt(v);
        }

        return found;
    }
}
