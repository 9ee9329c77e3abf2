namespace Espalier.Cli.Shell;

/// <summary>The exit codes, which scripts rely on.</summary>
internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>There is no solution; or, for <c>verify</c>, a distance is violated.</summary>
    public const int Infeasible = 1;

    public const int BadInput = 2;

    public const int Undecided = 3;

    public const int Interrupted = 130;

    /// <summary>What a shell reports for a program that a closed pipe has ended.</summary>
    public const int ClosedPipe = 141;

    public static int Of(SolveStatus status) => status switch
    {
        SolveStatus.Solved or SolveStatus.Fitted => Success,
        SolveStatus.Infeasible => Infeasible,
        SolveStatus.Undecided => Undecided,
        _ => Interrupted,
    };
}
