using System.Runtime.InteropServices;
using Espalier.Geometry;

namespace Espalier.Rigidity;

/// <summary>
/// Chooses the hinge of a vertex among its placed neighbours, which it knows by their places in the tree. A face is
/// best: on any other hinge, errors are enlarged and not only added.
/// </summary>
internal sealed class HingeChooser(
    Instance instance, HingeTree tree, RigidClusters clusters, List<int> sequence, FaceRule rule)
{
    /// <summary>Corners that leave a flat by less than this share of their distances make no hinge.</summary>
    private const double MinHeight = 1e-5;

    /// <summary>Heights above this share of the edges are all equally good.</summary>
    private const double PlumpHeight = 0.3;

    /// <summary>A vertex that is lower than this, but not flat, loses digits that all its descendants need.</summary>
    private const double LowHeight = 0.03;

    /// <summary>Below this share of its squared reach, a vertex is flat, and has no reflection to decide.</summary>
    private const double Flatness = 1e-15;

    private const int MaxFacesTried = 24;

    /// <summary>Among more neighbours than this there is always a face, and looking ahead would be quadratic.</summary>
    private const int MaxLookaheadDegree = 64;

    private readonly int dimension = instance.Dimension;
    private readonly Simplex simplex = new(instance.Dimension + 1);
    private readonly int[] best = new int[instance.Dimension], face = new int[instance.Dimension];

    /// <summary>For each place, its distance to the vertex in hand; negative if it has none.</summary>
    private readonly double[] lengths = [.. Enumerable.Repeat(-1.0, instance.VertexCount)];

    /// <summary>For each top, the neighbours that its cluster holds.</summary>
    private readonly int[] supports = new int[instance.VertexCount];

    /// <summary>For each place, how many waiting neighbours it shares with the vertex in hand.</summary>
    private readonly int[] shared = new int[instance.VertexCount];
    private readonly List<int> neighbours = [], tops = [], members = [];
    private (Footing Footing, (bool IsRigid, double Score) Merit)? chosen;

    /// <summary>The hinge that was last chosen, latest first.</summary>
    public ReadOnlySpan<int> Hinge => best;

    /// <summary>The placed neighbours of the vertex that was last looked at.</summary>
    public ReadOnlySpan<int> Neighbours => CollectionsMarshal.AsSpan(neighbours);

    /// <summary>The best footing, or null if no cluster holds K neighbours that span a hyperplane.</summary>
    /// <param name="v">The vertex, in the instance's order.</param>
    /// <param name="places">The place of each vertex in the tree; negative for one that has none yet.</param>
    public Footing? Choose(int v, int[] places)
    {
        Survey(v, places);
        chosen = null;
        LookAhead(v, places);
        TryFaces();
        if (chosen is null && tops.MaxBy(top => supports[top]) is int firmest && supports[firmest] >= dimension)
        {
            TryCluster(firmest);
        }

        neighbours.ForEach(place => lengths[place] = -1);
        tops.ForEach(top => supports[top] = 0);
        return chosen?.Footing;
    }

    private void Survey(int v, int[] places)
    {
        neighbours.Clear();
        tops.Clear();
        ReadOnlySpan<int> all = instance.Adjacency[v], edges = instance.Adjacency.EdgesOf(v);
        for (int i = 0; i < all.Length; i++)
        {
            int place = places[all[i]];
            if (place >= 0)
            {
                neighbours.Add(place);
                lengths[place] = instance.Edges[edges[i]].Length;
                if (supports[clusters.TopOf(place)]++ == 0)
                {
                    tops.Add(clusters.TopOf(place));
                }
            }
        }

        foreach (int top in tops)
        {
            supports[top] += top == 0 ? 0 : CountNeighbours(tree.HingeOf(top));
        }
    }

    private void LookAhead(int v, int[] places)
    {
        neighbours.ForEach(place => shared[place] = 0);
        Adjacency adjacency = instance.Adjacency;
        if (rule != FaceRule.Plumpest || adjacency[v].Length > MaxLookaheadDegree)
        {
            return;
        }

        foreach (int waiting in adjacency[v])
        {
            if (places[waiting] >= 0 || adjacency[waiting].Length > MaxLookaheadDegree)
            {
                continue;
            }

            foreach (int w in adjacency[waiting])
            {
                if (places[w] >= 0 && lengths[places[w]] >= 0)
                {
                    shared[places[w]]++;
                }
            }
        }
    }

    private int CountNeighbours(ReadOnlySpan<int> places)
    {
        int count = 0;
        foreach (int place in places)
        {
            count += lengths[place] >= 0 ? 1 : 0;
        }

        return count;
    }

    private void TryFaces()
    {
        if (supports[0] == dimension)
        {
            for (int i = 0; i < dimension; i++)
            {
                face[i] = dimension - 1 - i;
            }

            Consider();
        }

        if (rule == FaceRule.Latest)
        {
            neighbours.Reverse();
        }
        else if (neighbours.Count > MaxFacesTried)
        {
            neighbours.Sort((a, b) => lengths[a].CompareTo(lengths[b]));
        }

        for (int i = 0, tried = 0; i < neighbours.Count && (tried <= MaxFacesTried || chosen is null); i++)
        {
            tried += neighbours[i] >= dimension ? TryFacesOf(neighbours[i]) : 0;
        }
    }

    /// <summary>Tries the faces that have a simplex's own vertex, and returns how many there were.</summary>
    private int TryFacesOf(int parent)
    {
        ReadOnlySpan<int> hinge = tree.HingeOf(parent);
        int known = CountNeighbours(hinge), tried = 0;
        for (int dropped = dimension - 1; dropped >= 0 && known >= dimension - 1; dropped--)
        {
            if (known == dimension || lengths[hinge[dropped]] < 0)
            {
                face[0] = parent;
                hinge[..dropped].CopyTo(face.AsSpan(1));
                hinge[(dropped + 1)..].CopyTo(face.AsSpan(dropped + 1));
                Consider();
                tried++;
            }
        }

        return tried;
    }

    private void Consider()
    {
        simplex.Count = 0;
        double plumpness = PlumpHeight;
        for (int corner = 0; corner < dimension && plumpness > MinHeight; corner++)
        {
            plumpness = Math.Min(plumpness, AddCorner(face[corner]) ?? 0);
        }

        if (!(plumpness > MinHeight))
        {
            return;
        }

        double height = AddApex();

        // Stations in the plane of the base leave all that is measured to them free, which only the base shows.
        bool isFlat = face[0] < dimension && Math.Abs(simplex.SquaredHeight) <= Flatness * Reach() * Reach();
        var footing = new Footing(IsOnFace: true, isFlat || supports[clusters.TopOf(face[0])] > dimension, Reach());
        (bool, double) merit = (rule, footing.IsRigid) switch
        {
            (FaceRule.Latest, _) => (true, face.Sum(place => (double)place)),
            (FaceRule.Plumpest, true) => (true, isFlat ? double.PositiveInfinity : MeritOf(plumpness, height)),
            _ => (false, -footing.Reach),
        };
        if (chosen is null || merit.CompareTo(chosen.Value.Merit) > 0)
        {
            chosen = (footing, merit);
            face.CopyTo(best, 0);
        }
    }

    private double MeritOf(double plumpness, double height)
    {
        int served = 1;
        foreach (int place in face)
        {
            served += shared[place];
        }

        return served * Math.Sqrt(plumpness) * Math.Clamp(height / LowHeight, MinHeight, 1);
    }

    private double AddApex()
    {
        for (int i = 0; i < dimension; i++)
        {
            simplex.NextLengths[i] = lengths[face[i]];
        }

        return AddPoint();
    }

    /// <summary>
    /// Takes the latest neighbour in a cluster, and then each time the one that stands farthest out. One with no
    /// distance to those before it is taken to be low, as only a clique has error bounds.
    /// </summary>
    private void TryCluster(int top)
    {
        members.Clear();
        members.AddRange(neighbours.Where(place => clusters.Holds(top, place)));
        members.Sort();
        members.Reverse();
        simplex.Count = 0;
        for (int corner = 0; corner < dimension; corner++)
        {
            int next = corner == 0 ? members[0] : members.Take(MaxFacesTried + dimension).MaxBy(HeightAfter);
            if (corner > 0 && !(HeightAfter(next) > MinHeight))
            {
                return;
            }

            members.Remove(next);
            face[corner] = next;
            if (simplex.Count == corner)
            {
                AddCorner(next);
            }

            double HeightAfter(int place)
            {
                int count = simplex.Count;
                double height = count == corner ? AddCorner(place) ?? LowHeight : LowHeight;
                simplex.Count = count;
                return height;
            }
        }

        Array.Sort(face);
        Array.Reverse(face);
        face.CopyTo(best, 0);
        chosen = (new Footing(IsOnFace: false, supports[top] > dimension, Reach()), default);
    }

    private double Reach()
    {
        double reach = 0;
        foreach (int place in face)
        {
            reach += lengths[place];
        }

        return reach;
    }

    /// <summary>Adds a corner to the simplex, and returns its height; null if it lacks a distance.</summary>
    private double? AddCorner(int place)
    {
        for (int i = 0; i < simplex.Count; i++)
        {
            if (!instance.TryGetEdge(sequence[face[i]], sequence[place], out Edge edge))
            {
                return null;
            }

            simplex.NextLengths[i] = edge.Length;
        }

        return AddPoint();
    }

    /// <summary>Adds the point whose lengths are written, and returns its height as a share of the longest.</summary>
    private double AddPoint()
    {
        double longest = 0;
        foreach (double length in simplex.NextLengths)
        {
            longest = Math.Max(longest, length);
        }

        simplex.Add();
        return simplex.Count == 1 ? 1 : simplex[simplex.Count - 1][^1] / Math.Max(longest, double.Epsilon);
    }
}
