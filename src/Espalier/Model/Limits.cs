namespace Espalier;

/// <summary>Sizes beyond which input is refused. All are far above real use, and may yet be raised.</summary>
public static class Limits
{
    /// <summary>The most coordinates of a vertex.</summary>
    public const int MaxDimension = 256;

    /// <summary>The most vertices of an instance.</summary>
    public const int MaxVertices = 50_000_000;

    /// <summary>The most threads of one search.</summary>
    public const int MaxThreads = 1024;

    /// <summary>The greatest length or coordinate. Its fourth power must fit in a double.</summary>
    public const double MaxLength = 1e60;

    internal const int MaxEdges = 200_000_000;
}
