namespace Espalier;

/// <summary>Sizes beyond which input is refused. All are far above real use.</summary>
internal static class Limits
{
    public const int MaxDimension = 256;
    public const int MaxVertices = 50_000_000;
    public const int MaxEdges = 200_000_000;
    public const int MaxThreads = 1024;

    /// <summary>Fourth powers of lengths must fit in a double.</summary>
    public const double MaxLength = 1e60;
}
