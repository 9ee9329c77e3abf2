namespace Espalier.Generation;

/// <summary>An instance together with the points that its distances were taken from.</summary>
public sealed class GeneratedInstance
{
    internal GeneratedInstance(Instance instance, Embedding truth)
    {
        Instance = instance;
        Truth = truth;
    }

    /// <summary>The distances.</summary>
    public Instance Instance { get; }

    /// <summary>A solution, to within any rounding that was asked for.</summary>
    public Embedding Truth { get; }

    /// <summary>The vertices whose true positions may be given to the solver.</summary>
    public IReadOnlyList<Anchor> Anchors { get; internal init; } = [];

    /// <summary>What the user should know, such as a break in a protein's chain.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
