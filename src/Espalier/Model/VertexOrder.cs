namespace Espalier;

/// <summary>What the order of the vertices allows.</summary>
public enum VertexOrder
{
    /// <summary>No order was found in which each vertex has K earlier neighbours.</summary>
    None,

    /// <summary>Each vertex has distances to the K just before it, and those span a hyperplane.</summary>
    Dmdgp,

    /// <summary>The first K vertices are a clique, and each other has K earlier neighbours.</summary>
    Ddgp,

    /// <summary>The given order is not discretizable, but another is.</summary>
    Reordered,
}
