namespace Espalier.Rigidity;

/// <summary>How a vertex can stand on those before it.</summary>
/// <param name="IsOnFace">Whether its hinge is a face of a simplex, or only K vertices of one cluster.</param>
/// <param name="IsRigid">Whether a further distance decides its reflection, or it is flat over the base.</param>
/// <param name="Reach">The sum of its distances to the hinge.</param>
internal readonly record struct Footing(bool IsOnFace, bool IsRigid, double Reach);
