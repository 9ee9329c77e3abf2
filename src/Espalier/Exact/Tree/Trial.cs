using Espalier.Exact.Proof;

namespace Espalier.Exact.Tree;

/// <summary>
/// How a position meets its distances: the one that it violates most, and the length that it gives that one.
/// </summary>
internal readonly record struct Trial(Feasibility Feasibility, double Violation, Edge Edge, double Length)
{
    public DeadEnd DeadEnd => new(Edge.V, Edge, Length);

    /// <summary>Puts the better of two trials first, with its position.</summary>
    public static void Order(ref Trial first, ref Trial second, Span<double> point, Span<double> sibling)
    {
        bool isSecondBetter = second.Feasibility == first.Feasibility
            ? second.Violation < first.Violation
            : second.Feasibility < first.Feasibility;
        if (isSecondBetter)
        {
            (first, second) = (second, first);
            Swap(point, sibling);
        }
    }

    public static void Swap(Span<double> point, Span<double> sibling)
    {
        for (int axis = 0; axis < point.Length; axis++)
        {
            (point[axis], sibling[axis]) = (sibling[axis], point[axis]);
        }
    }
}
