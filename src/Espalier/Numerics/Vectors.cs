using System.Numerics;
using System.Runtime.CompilerServices;

namespace Espalier.Numerics;

/// <summary>Linear algebra on a few coordinates, where a library call would cost more than the arithmetic.</summary>
internal static class Vectors
{
    /// <summary>The dot product over the length of <paramref name="a"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> direction)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += factor * direction[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> difference)
    {
        for (int i = 0; i < difference.Length; i++)
        {
            difference[i] = a[i] - b[i];
        }
    }

    public static void Scale(Span<double> target, double factor)
    {
        foreach (ref double value in target)
        {
            value *= factor;
        }
    }

    /// <summary>Copies some rows out of all, one after another.</summary>
    public static void Gather(ReadOnlySpan<int> rows, int stride, ReadOnlySpan<double> all, Span<double> some)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            all.Slice(rows[i] * stride, stride).CopyTo(some[(i * stride)..]);
        }
    }

    /// <summary>Copies them back.</summary>
    public static void Scatter(ReadOnlySpan<int> rows, int stride, ReadOnlySpan<double> some, Span<double> all)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            some.Slice(i * stride, stride).CopyTo(all[(rows[i] * stride)..]);
        }
    }

    /// <summary>Makes a vector a unit one, at right angles to the orthonormal rows of a basis.</summary>
    public static void Orthonormalize(Span<double> vector, ReadOnlySpan<double> basis)
    {
        // The second pass removes what rounding left of the first.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int row = 0; row < basis.Length; row += vector.Length)
            {
                AddScaled(vector, -Dot(vector, basis[row..]), basis[row..]);
            }
        }

        Scale(vector, 1 / Math.Sqrt(Dot(vector, vector)));
    }

    /// <summary>
    /// A unit normal of K − 1 orthonormal rows, grown from the coordinate axis that they reach least.
    /// </summary>
    public static void FindNormal(ReadOnlySpan<double> basis, Span<double> normal)
    {
        normal.Clear();
        for (int row = 0; row < basis.Length; row += normal.Length)
        {
            for (int axis = 0; axis < normal.Length; axis++)
            {
                normal[axis] += basis[row + axis] * basis[row + axis];
            }
        }

        int least = 0;
        for (int axis = 1; axis < normal.Length; axis++)
        {
            if (normal[axis] < normal[least])
            {
                least = axis;
            }
        }

        normal.Clear();
        normal[least] = 1;
        Orthonormalize(normal, basis);
    }

    /// <summary>The determinant of a square matrix, which elimination destroys.</summary>
    public static double Determinant(Span<double> matrix, int size)
    {
        double determinant = 1;
        for (int column = 0; column < size && determinant != 0; column++)
        {
            int pivot = column;
            for (int row = column + 1; row < size; row++)
            {
                if (Math.Abs(matrix[row * size + column]) > Math.Abs(matrix[pivot * size + column]))
                {
                    pivot = row;
                }
            }

            Span<double> top = matrix.Slice(column * size, size), best = matrix.Slice(pivot * size, size);
            for (int i = column; i < size && pivot != column; i++)
            {
                (top[i], best[i]) = (best[i], -top[i]);
            }

            determinant *= top[column];
            for (int row = column + 1; row < size && determinant != 0; row++)
            {
                AddScaled(matrix.Slice(row * size, size), -matrix[row * size + column] / top[column], top);
            }
        }

        return determinant;
    }

    /// <summary>Whether all values lie in a closed range, which NaN does not.</summary>
    public static bool AreWithin(ReadOnlySpan<double> values, double least, double most)
    {
        Vector<long> within = Vector<long>.AllBitsSet;
        for (; values.Length >= Vector<double>.Count; values = values[Vector<double>.Count..])
        {
            var some = new Vector<double>(values);
            within &= Vector.GreaterThanOrEqual(some, Vector.Create(least))
                & Vector.LessThanOrEqual(some, Vector.Create(most));
        }

        bool areAll = within == Vector<long>.AllBitsSet;
        foreach (double value in values)
        {
            areAll &= value >= least && value <= most;
        }

        return areAll;
    }
}
