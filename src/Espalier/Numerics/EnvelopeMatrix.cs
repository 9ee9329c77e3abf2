namespace Espalier.Numerics;

/// <summary>
/// A symmetric matrix stored row by row, from each row's first entry to the diagonal. Its Cholesky factor fills in
/// nothing outside that envelope, so a chain with a few long distances factors in linear time.
/// </summary>
internal sealed class EnvelopeMatrix
{
    private readonly int[] firstColumns;
    private readonly int[] starts;
    private readonly double[] entries;

    /// <summary>A zero matrix, given the first column of each row that may be filled.</summary>
    public EnvelopeMatrix(int[] firstColumns)
    {
        this.firstColumns = firstColumns;
        starts = new int[firstColumns.Length + 1];
        for (int row = 0; row < firstColumns.Length; row++)
        {
            starts[row + 1] = starts[row] + row - firstColumns[row] + 1;
        }

        entries = new double[starts[^1]];
    }

    /// <summary>An entry of the envelope, on or below the diagonal.</summary>
    public ref double this[int row, int column] => ref Row(row, column)[0];

    public void Clear() => Array.Clear(entries);

    /// <summary>Replaces the matrix by its Cholesky factor; false if it is not positive definite.</summary>
    public bool TryFactor()
    {
        for (int row = 0; row < firstColumns.Length; row++)
        {
            for (int column = firstColumns[row]; column < row; column++)
            {
                int shared = Math.Max(firstColumns[row], firstColumns[column]);
                double known = Vectors.Dot(Row(column, shared)[..^1], Row(row, shared));
                this[row, column] = (this[row, column] - known) / this[column, column];
            }

            ReadOnlySpan<double> left = Row(row, firstColumns[row])[..^1];
            double pivot = this[row, row] - Vectors.Dot(left, left);
            if (!(pivot > 0))
            {
                return false;
            }

            this[row, row] = Math.Sqrt(pivot);
        }

        return true;
    }

    /// <summary>Solves the system of a matrix that has been factored, in place.</summary>
    public void Solve(Span<double> vector)
    {
        for (int row = 0; row < vector.Length; row++)
        {
            int first = firstColumns[row];
            vector[row] = (vector[row] - Vectors.Dot(vector[first..row], Row(row, first))) / this[row, row];
        }

        for (int row = vector.Length - 1; row >= 0; row--)
        {
            int first = firstColumns[row];
            vector[row] /= this[row, row];
            Vectors.AddScaled(vector[first..row], -vector[row], Row(row, first));
        }
    }

    private Span<double> Row(int row, int from) =>
        entries.AsSpan((starts[row] + from - firstColumns[row])..starts[row + 1]);
}
