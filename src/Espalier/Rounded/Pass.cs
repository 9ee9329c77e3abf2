using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>What the merges of one pass over a framework share.</summary>
internal sealed record Pass(Framework Framework, Breadth Breadth, SeededRandom Random, WorkBudget Budget);
