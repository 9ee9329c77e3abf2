using System.Runtime.InteropServices;
using Espalier.Numerics;

namespace Espalier.Torsions;

/// <summary>
/// Points that are each placed from three earlier ones by a length, an angle and a torsion, with some torsions left as
/// variables. The points that a variable turns together form a rigid body, and the bodies form a tree. This class
/// holds the shape, which threads may share once it is built; a <see cref="TorsionPose"/> holds positions.
/// Angles are in radians.
/// </summary>
internal sealed class TorsionTree
{
    /// <summary>In place of a variable: the torsion is constant.</summary>
    public const int Fixed = -1;

    private readonly List<Body> bodies = [new(-1, Fixed, 0, 0, 0, 0, false)];
    private readonly List<RigidFrame> mounts = [RigidFrame.Identity];
    private readonly List<int> bodyOfPoint = [];
    private readonly List<Vector3D> localPositions = [];
    private readonly List<int> bodyOfVariable = [];

    // Where everything lies when all variables are zero.
    private readonly List<RigidFrame> restFrames = [RigidFrame.Identity];
    private readonly List<Vector3D> restPositions = [];

    /// <summary>Starts with a triangle: points 0, 1 and 2, with the given angle at point 1.</summary>
    public TorsionTree(double length01, double length12, double angle012)
    {
        Attach(0, new Vector3D(-length01, 0, 0));
        Attach(0, default);
        Attach(0, new Vector3D(-length12 * Math.Cos(angle012), length12 * Math.Sin(angle012), 0));
    }

    public int PointCount => bodyOfPoint.Count;

    /// <summary>Variables are numbered in order of their first point, so a prefix has a prefix of them.</summary>
    public int VariableCount => bodyOfVariable.Count;

    internal ReadOnlySpan<Body> Bodies => CollectionsMarshal.AsSpan(bodies);

    /// <summary>Each body's frame within its parent's, before it is turned.</summary>
    internal ReadOnlySpan<RigidFrame> Mounts => CollectionsMarshal.AsSpan(mounts);

    internal ReadOnlySpan<int> BodyOfPoint => CollectionsMarshal.AsSpan(bodyOfPoint);

    internal ReadOnlySpan<Vector3D> LocalPositions => CollectionsMarshal.AsSpan(localPositions);

    /// <summary>Adds a point p, and returns its index.</summary>
    /// <param name="a">The point from which p is <paramref name="length"/> away.</param>
    /// <param name="b">The far end of the angle p–a–b.</param>
    /// <param name="c">The far end of the IUPAC torsion p–a–b–c.</param>
    /// <param name="length">The distance p–a.</param>
    /// <param name="angle">The angle p–a–b.</param>
    /// <param name="torsion">The torsion, or what is added to its variable.</param>
    /// <param name="variable">
    /// <see cref="Fixed"/>; <see cref="VariableCount"/> for a new variable; or an earlier variable that has the same
    /// three references.
    /// </param>
    public int Add(int a, int b, int c, double length, double angle, double torsion, int variable = Fixed)
    {
        if (a == b || b == c || a == c || Math.Max((uint)a, Math.Max((uint)b, (uint)c)) >= PointCount)
        {
            throw new ArgumentException("The references must be three different earlier points.");
        }

        var frame = RigidFrame.Through(restPositions[a], restPositions[b], restPositions[c]);
        double radius = length * Math.Sin(angle);
        var offset = new Vector3D(radius * Math.Cos(torsion), radius * Math.Sin(torsion), -length * Math.Cos(angle));
        return Attach(BodyFor(a, b, c, variable, frame), frame.ToWorld(offset));
    }

    /// <summary>The number of variables that move any of the first <paramref name="points"/> points.</summary>
    public int VariablesOf(int points)
    {
        int body = BodiesOf(points) - 1;
        while (body > 0 && bodies[body].Variable == Fixed)
        {
            body--;
        }

        return bodies[body].Variable + 1;
    }

    /// <summary>Whether no variable can change the distance between two points, because one body holds both.</summary>
    public bool AreRigid(int p, int q) =>
        Holds(bodyOfPoint[p], q) || Holds(bodyOfPoint[q], p);

    /// <summary>The number of bodies that the first <paramref name="points"/> points belong to.</summary>
    internal int BodiesOf(int points)
    {
        int low = 1, high = bodies.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (bodies[middle].FirstPoint < points)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    private int BodyFor(int a, int b, int c, int variable, in RigidFrame frame)
    {
        if (variable != Fixed && variable != VariableCount)
        {
            Body shared = bodies[bodyOfVariable[variable]];
            return (shared.A, shared.B, shared.C) == (a, b, c)
                ? bodyOfVariable[variable]
                : throw new ArgumentException("Points that share a variable must share their references.");
        }

        int parent = Math.Max(bodyOfPoint[a], Math.Max(bodyOfPoint[b], bodyOfPoint[c]));
        bool isLoose = !(Holds(parent, a) && Holds(parent, b) && Holds(parent, c));
        if (variable == Fixed && !isLoose)
        {
            return parent;
        }

        if (variable != Fixed)
        {
            bodyOfVariable.Add(bodies.Count);
        }

        bodies.Add(new Body(parent, variable, PointCount, a, b, c, isLoose));
        mounts.Add(restFrames[parent].ToLocal(frame));
        restFrames.Add(frame);
        return bodies.Count - 1;
    }

    /// <summary>Whether a point stands still in a body's frame: it belongs to the body, or lies on its axis.</summary>
    private bool Holds(int body, int point) =>
        bodyOfPoint[point] == body
        || (body > 0 && (bodies[body].A == point || (bodies[body].B == point && !bodies[body].IsLoose)));

    private int Attach(int body, Vector3D restPosition)
    {
        bodyOfPoint.Add(body);
        restPositions.Add(restPosition);
        localPositions.Add(restFrames[body].ToLocal(restPosition));
        return PointCount - 1;
    }

    /// <summary>
    /// Points that move as one, turning about the axis from B to A. A loose body has references that move against
    /// each other, so it follows those three points and not its parent's frame.
    /// </summary>
    internal readonly record struct Body(int Parent, int Variable, int FirstPoint, int A, int B, int C, bool IsLoose);
}
