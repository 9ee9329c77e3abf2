using System.Numerics;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;

namespace Espalier.Theory;

/// <summary>
/// A group of partial reflections. They commute and are their own inverses, so an element is a subset of the
/// generators. Element j has those that the bits of j choose, the last generator being the lowest bit.
/// </summary>
public sealed class ReflectionGroup
{
    private const int ImagesAtATime = 1 << 20;

    private readonly Instance instance;
    private readonly int[] generators;

    private ReflectionGroup(Instance instance, int[] generators)
    {
        this.instance = instance;
        this.generators = generators;
    }

    /// <summary>The positions, ascending, of the vertices whose reflections generate the group.</summary>
    public IReadOnlyList<int> Generators => generators.AsReadOnly();

    /// <summary>The number of elements.</summary>
    public BigInteger Order => BigInteger.One << generators.Length;

    /// <summary>The discretization group: all partial reflections. It keeps every discretization distance.</summary>
    /// <exception cref="ArgumentException">The order is not a DMDGP one.</exception>
    public static ReflectionGroup OfDiscretization(Instance instance)
    {
        RequireDmdgp(instance);
        return new ReflectionGroup(instance, [.. Enumerable.Range(0, instance.VertexCount).Skip(instance.Dimension)]);
    }

    /// <summary>
    /// The pruning group: the reflections that no pruning edge covers. It keeps every distance, and on a generic
    /// instance the orbit of any one solution is all of them.
    /// </summary>
    /// <exception cref="ArgumentException">The order is not a DMDGP one.</exception>
    public static ReflectionGroup OfPruning(Instance instance)
    {
        RequireDmdgp(instance);
        TreeWidths.Log2(instance, out int[] symmetryVertices);
        return new ReflectionGroup(instance, symmetryVertices);
    }

    /// <summary>
    /// The image of an embedding under element <paramref name="index"/>, in O(n) however large that is.
    /// </summary>
    public Embedding Image(Embedding embedding, BigInteger index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Order);
        return Embedding.Adopt(instance.Dimension, OrbitOf(embedding)[index]);
    }

    /// <summary>The image under an element drawn uniformly at random.</summary>
    public Embedding RandomImage(Embedding embedding, long seed) =>
        Image(embedding, new SeededRandom(seed).NextBelow(Order));

    /// <summary>The images under elements 0, 1, 2, …, each made when it is asked for.</summary>
    public IEnumerable<Embedding> Orbit(Embedding embedding)
    {
        Orbit<SpaceK> orbit = OrbitOf(embedding);
        return Images();

        IEnumerable<Embedding> Images()
        {
            for (BigInteger start = 0; start < Order; start += ImagesAtATime)
            {
                foreach (double[] image in orbit.Range(start, (int)BigInteger.Min(Order - start, ImagesAtATime)))
                {
                    yield return Embedding.Adopt(instance.Dimension, image);
                }
            }
        }
    }

    private static void RequireDmdgp(Instance instance)
    {
        ArgumentNullException.ThrowIfNull(instance);
        if (Axioms.FindDefect(instance) is OrderDefect defect)
        {
            throw Discretization.NotDmdgp(defect);
        }
    }

    private Orbit<SpaceK> OrbitOf(Embedding embedding)
    {
        Embedding.RequireShape(instance, embedding);
        return new Orbit<SpaceK>(new SpaceK(instance.Dimension), embedding.Coordinates.ToArray(), generators);
    }
}
