namespace Espalier;

/// <summary>What a vertex stands for. A part that is not known is empty.</summary>
/// <param name="Name">Its own name: for an atom, such as <c>CA</c>.</param>
/// <param name="GroupName">The kind of group that it belongs to: for an atom, its residue, such as <c>GLY</c>.</param>
/// <param name="GroupId">Which group that is: for an atom, its residue number.</param>
public readonly record struct VertexLabel(string Name, string GroupName = "", string GroupId = "");
