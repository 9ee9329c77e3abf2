using System.Runtime.Intrinsics;
using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>A pose of half a loop, as the other half sees it. Each lane is for one distance across the cut.</summary>
/// <param name="Ends">Where the distances end in this half, in the frame of the cut.</param>
/// <param name="Spreads">The mean square of the displacement of each end.</param>
/// <param name="Pose">This half's share of the number of a pose.</param>
/// <param name="Excess">By how much the χ² of its conformers is above the best.</param>
internal readonly record struct HalfPose(WideVector Ends, Vector256<float> Spreads, long Pose, float Excess);
