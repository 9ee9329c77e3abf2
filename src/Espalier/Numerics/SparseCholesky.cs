using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Espalier.Numerics;

/// <summary>
/// A sparse symmetric matrix of 3 × 3 blocks, and its Cholesky factor L in an <see cref="EliminationOrder"/>. The
/// pattern is laid out once, and then any number of matrices can be filled in and factored. A node has three unknowns:
/// one with fewer puts ones on the rest of its diagonal, and one with more is several nodes.
/// </summary>
internal sealed class SparseCholesky
{
    private readonly int[] nodes, places;

    /// <summary>The blocks below the diagonal, column by column, and the node of the row of each.</summary>
    private readonly Matrix3D[] blocks;
    private readonly int[] columnStarts, rows;

    /// <summary>The same blocks row by row: where each is, and where its column ends.</summary>
    private readonly (int Block, int End)[] byRow;
    private readonly int[] rowStarts;

    /// <summary>For each node, its diagonal block; after factoring, the inverse transpose of that of L.</summary>
    private readonly Matrix3D[] diagonal;

    /// <summary>For each node, its block in the column that is being factored.</summary>
    private readonly int[] targets;

    /// <summary>A zero matrix with the pattern that the order was found for.</summary>
    public SparseCholesky(EliminationOrder order)
    {
        nodes = order.Nodes;
        places = new int[nodes.Length];
        targets = new int[nodes.Length];
        diagonal = new Matrix3D[nodes.Length];
        columnStarts = new int[nodes.Length + 1];
        rowStarts = new int[nodes.Length + 1];
        blocks = new Matrix3D[order.Entries];
        rows = new int[order.Entries];
        byRow = new (int, int)[order.Entries];
        for (int place = 0; place < nodes.Length; place++)
        {
            places[nodes[place]] = place;
            columnStarts[place + 1] = columnStarts[place] + order.ColumnOf(nodes[place]).Length;
        }

        LayOut(order);
    }

    public void Clear()
    {
        Array.Clear(blocks);
        Array.Clear(diagonal);
    }

    /// <summary>Adds a symmetric block on the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int node, in Matrix3D block) => diagonal[node] += block;

    /// <summary>Adds a·bᵀ at a pair (i, j) of the pattern, and so b·aᵀ at (j, i).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddOuter(int i, Vector3D a, int j, Vector3D b)
    {
        if (places[i] > places[j])
        {
            BlockAt(i, places[j]) += Matrix3D.Outer(a, b);
        }
        else
        {
            BlockAt(j, places[i]) += Matrix3D.Outer(b, a);
        }
    }

    /// <summary>Replaces the matrix by its factor, column by column; false if it is not positive definite.</summary>
    public bool TryFactor(CancellationToken stop = default)
    {
        for (int place = 0; place < nodes.Length; place++)
        {
            stop.ThrowIfCancellationRequested();
            int start = columnStarts[place], end = columnStarts[place + 1];
            for (int at = start; at < end; at++)
            {
                targets[rows[at]] = at;
            }

            ref Matrix3D pivot = ref diagonal[nodes[place]];
            foreach ((int block, int endOfColumn) in byRow.AsSpan(rowStarts[place]..rowStarts[place + 1]))
            {
                SubtractColumn(block, endOfColumn, ref pivot);
            }

            if (!pivot.TryInvertCholesky(out Matrix3D inverse))
            {
                return false;
            }

            pivot = inverse;
            foreach (ref Matrix3D block in blocks.AsSpan(start..end))
            {
                block *= inverse;
            }
        }

        return true;
    }

    /// <summary>Solves the system of a matrix that has been factored, in place.</summary>
    public void Solve(Span<Vector3D> vector)
    {
        for (int place = 0; place < nodes.Length; place++)
        {
            Vector3D solved = diagonal[nodes[place]].TransposedTimes(vector[nodes[place]]);
            vector[nodes[place]] = solved;
            for (int at = columnStarts[place]; at < columnStarts[place + 1]; at++)
            {
                vector[rows[at]] -= blocks[at] * solved;
            }
        }

        for (int place = nodes.Length - 1; place >= 0; place--)
        {
            Vector3D rest = vector[nodes[place]];
            for (int at = columnStarts[place]; at < columnStarts[place + 1]; at++)
            {
                rest -= blocks[at].TransposedTimes(vector[rows[at]]);
            }

            vector[nodes[place]] = diagonal[nodes[place]] * rest;
        }
    }

    /// <summary>
    /// Multiplies vectors by L⁻ᵀ in place. That turns white noise into draws whose covariance is the matrix's inverse.
    /// </summary>
    /// <param name="vectors">For each node in turn, <paramref name="batches"/> wide vectors.</param>
    /// <param name="batches">The number of vectors, in eights.</param>
    public void BackSolve(Span<WideVector> vectors, int batches)
    {
        for (int place = nodes.Length - 1; place >= 0; place--)
        {
            Span<WideVector> own = vectors.Slice(nodes[place] * batches, batches);
            for (int at = columnStarts[place]; at < columnStarts[place + 1]; at++)
            {
                ref Matrix3D block = ref blocks[at];
                WideVector x = WideVector.Of(block.X), y = WideVector.Of(block.Y), z = WideVector.Of(block.Z);
                ReadOnlySpan<WideVector> solved = vectors.Slice(rows[at] * batches, own.Length);
                for (int batch = 0; batch < own.Length; batch++)
                {
                    own[batch] -= solved[batch].Project(x, y, z);
                }
            }

            ref Matrix3D inverse = ref diagonal[nodes[place]];
            foreach (ref WideVector rest in own)
            {
                rest = rest.Combine(WideVector.Of(inverse.X), WideVector.Of(inverse.Y), WideVector.Of(inverse.Z));
            }
        }
    }

    /// <summary>
    /// Replaces the factor by the entries of the matrix's inverse Z that lie in its pattern, for about twice the cost
    /// of factoring. With Uₖ = Lₖⱼ·Lⱼⱼ⁻¹, Takahashi's equations give a column from the later ones:
    /// Zᵢⱼ = −Σₖ Zᵢₖ·Uₖ, and Zⱼⱼ = Lⱼⱼ⁻ᵀ·Lⱼⱼ⁻¹ − Σₖ Uₖᵀ·Zₖⱼ.
    /// </summary>
    public void Invert(CancellationToken stop)
    {
        var transposedUs = new Matrix3D[nodes.Length];
        Array.Fill(targets, -1);
        for (int place = nodes.Length - 1; place >= 0; place--)
        {
            stop.ThrowIfCancellationRequested();
            int start = columnStarts[place], end = columnStarts[place + 1];
            ref Matrix3D pivot = ref diagonal[nodes[place]];
            for (int at = start; at < end; at++)
            {
                targets[rows[at]] = at;
                transposedUs[at - start] = pivot * blocks[at].Transposed();
                blocks[at] = default;
            }

            for (int at = start; at < end; at++)
            {
                SubtractInverseColumn(at, start, end, transposedUs);
            }

            pivot *= pivot.Transposed();
            for (int at = start; at < end; at++)
            {
                Subtract(ref pivot, transposedUs[at - start], blocks[at].Transposed());
            }
        }
    }

    /// <summary>After <see cref="Invert"/>, the inverse's block at a pair of the pattern or on the diagonal.</summary>
    public Matrix3D InverseAt(int i, int j) =>
        i == j ? diagonal[i]
        : places[i] > places[j] ? BlockAt(i, places[j])
        : BlockAt(j, places[i]).Transposed();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3D LessProduct(Vector3D from, in Matrix3D matrix, double x, double y, double z)
    {
        Vector256<double> sum = matrix.X.Lanes * x;
        sum = Vector256.MultiplyAddEstimate(matrix.Y.Lanes, Vector256.Create(y), sum);
        return from - new Vector3D(Vector256.MultiplyAddEstimate(matrix.Z.Lanes, Vector256.Create(z), sum));
    }

    /// <summary>Takes a·bᵀ from a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(ref Matrix3D target, in Matrix3D a, in Matrix3D b) => target = new Matrix3D(
        LessProduct(target.X, a, b.X.X, b.Y.X, b.Z.X),
        LessProduct(target.Y, a, b.X.Y, b.Y.Y, b.Z.Y),
        LessProduct(target.Z, a, b.X.Z, b.Y.Z, b.Z.Z));

    /// <summary>Updates the current column by an earlier one, given that one's block in the current row.</summary>
    private void SubtractColumn(int first, int end, ref Matrix3D pivot)
    {
        Matrix3D[] all = blocks;
        int[] targetOf = targets, rowOf = rows;
        ref Matrix3D inRow = ref all[first];
        Subtract(ref pivot, inRow, inRow);
        for (int at = first + 1; at < end; at++)
        {
            Subtract(ref all[targetOf[rowOf[at]]], all[at], inRow);
        }
    }

    /// <summary>Takes from the current column what the finished column of one of its rows gives it.</summary>
    private void SubtractInverseColumn(int own, int start, int end, Matrix3D[] transposedUs)
    {
        int place = places[rows[own]];
        ref Matrix3D transposedU = ref transposedUs[own - start];
        Subtract(ref blocks[own], diagonal[rows[own]], transposedU);
        for (int at = columnStarts[place]; at < columnStarts[place + 1]; at++)
        {
            int target = targets[rows[at]];
            if (target >= start && target < end)
            {
                Subtract(ref blocks[target], blocks[at], transposedU);
                Subtract(ref blocks[own], blocks[at].Transposed(), transposedUs[target - start]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Matrix3D BlockAt(int rowNode, int column)
    {
        Range range = columnStarts[column]..columnStarts[column + 1];
        return ref blocks.AsSpan(range)[rows.AsSpan(range).IndexOf(rowNode)];
    }

    /// <summary>Sorts each column's rows by their places, and lists the blocks of each row.</summary>
    private void LayOut(EliminationOrder order)
    {
        for (int place = 0; place < nodes.Length; place++)
        {
            int at = columnStarts[place];
            foreach (int node in order.ColumnOf(nodes[place]))
            {
                rows[at++] = places[node];
                rowStarts[places[node]]++;
            }

            rows.AsSpan(columnStarts[place]..at).Sort();
        }

        for (int place = 0; place < nodes.Length; place++)
        {
            rowStarts[place + 1] += rowStarts[place];
        }

        for (int place = nodes.Length - 1; place >= 0; place--)
        {
            for (int at = columnStarts[place]; at < columnStarts[place + 1]; at++)
            {
                byRow[--rowStarts[rows[at]]] = (at, columnStarts[place + 1]);
                rows[at] = nodes[rows[at]];
            }
        }
    }
}
