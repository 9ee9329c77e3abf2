using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Rigidity;

namespace Espalier.Exact.Reflections;

/// <summary>
/// The choices that each join last gave. A reflection outside its stretch only moves a join as a whole, so the search
/// need not make it again for every choice elsewhere.
/// </summary>
internal sealed class JoinMemory<TGeometry>(
    Schedule schedule, Conformation<TGeometry> conformation, Ledger ledger, long memoryLimit)
    where TGeometry : struct, IGeometry
{
    private readonly long maxChoices = memoryLimit / 1024;
    private readonly Dictionary<int, (bool[] Shape, List<StepChoice> Choices)> joins = [];

    /// <summary>The choices of a step that is undone, if they are known for the present shape of its stretch.</summary>
    public List<StepChoice>? Recall(int index) =>
        joins.TryGetValue(index, out var last) && ShapeOf(index).SequenceEqual(last.Shape) ? last.Choices : null;

    /// <summary>Passes a join's choices on, and keeps them if some fit and none was dropped in doubt.</summary>
    public IEnumerable<StepChoice> Keep(int index, IEnumerable<StepChoice> choices)
    {
        bool[] shape = [.. ShapeOf(index)];
        long doubtsBefore = ledger.Doubts;
        List<StepChoice> seen = [];
        foreach (StepChoice choice in choices)
        {
            if (seen.Count <= maxChoices)
            {
                seen.Add(choice);
            }

            yield return choice;
        }

        if (seen is [{ Fits: true }, ..] && seen.Count <= maxChoices && ledger.Doubts == doubtsBefore)
        {
            joins[index] = (shape, seen);
        }
    }

    private ReadOnlySpan<bool> ShapeOf(int index) =>
        conformation.Reflected[schedule.Steps[index].From..(schedule.Steps[index].To + 1)];
}
