using System.Runtime.InteropServices;

namespace Espalier.Native;

/// <summary>An <c>espalier_array</c>. The memory is the caller's, and valid only while a job is prepared.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeArray(byte* name, double* values, long rows, long columns)
{
    private readonly byte* name = name;
    private readonly double* values = values;
    private readonly long rows = rows;
    private readonly long columns = columns;

    public string Name => Marshal.PtrToStringUTF8((nint)name) ?? "";

    public long Rows => rows;

    public long Columns => columns;

    public ReadOnlySpan<double> Values => rows >= 0 && columns >= 0 && (double)rows * columns <= int.MaxValue
        ? new ReadOnlySpan<double>(values, (int)(rows * columns))
        : throw new ArgumentException($"{Name} cannot have {rows} rows of {columns} numbers");
}
