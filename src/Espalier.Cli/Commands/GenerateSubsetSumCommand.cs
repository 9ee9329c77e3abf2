using System.CommandLine;
using System.Globalization;
using Espalier.Cli.Shell;
using Espalier.Theory;

namespace Espalier.Cli.Commands;

internal sealed class GenerateSubsetSumCommand : GenerateCommand
{
    private readonly Argument<string> numbers;
    private readonly Option<int?> dimension;

    public GenerateSubsetSumCommand(Terminal terminal)
        : base(
            terminal,
            "subset-sum",
            "The paper's reduction: solvable if the numbers split into equal sums. 'verify' reads the split back.",
            "espalier generate subset-sum 3,1,1,2,2,1 --dim 2 -o sum.txt")
    {
        numbers = Declare(new Argument<string>("NUMBERS") { Description = "Positive whole numbers, as in 3,1,2." });
        dimension = Declare(CommonOptions.Dimension());
    }

    protected override int Generate(ParseResult arguments)
    {
        long[] values = Array.ConvertAll(arguments.GetRequiredValue(numbers).Split(','), ParseNumber);
        SubsetSum reduction =
            UsageException.Passing(() => new SubsetSum(values, arguments.GetValue(dimension) ?? 3));
        string tolerance = reduction.Tolerance is double needed ? $" --tolerance {needed:0e0}" : "";
        if (tolerance.Length > 0)
        {
            Terminal.Warn($"pass{tolerance} to solve: the default is too loose for numbers this large");
        }

        SolveResult? search = null;
        int code = Write(arguments, reduction.Instance, FindTruth, tolerance);
        return search?.Status == SolveStatus.Interrupted ? ExitCode.Interrupted : code;

        Embedding? FindTruth() => FindSolution(reduction, out search);
    }

    private static long ParseNumber(string text) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw new UsageException($"'{text}' is not a whole number; write the numbers as in 3,1,2");

    /// <summary>Nothing is planted here, so true coordinates take a search, which is quickest on a line.</summary>
    private Embedding? FindSolution(SubsetSum reduction, out SolveResult result)
    {
        var onLine = new SubsetSum(reduction.Numbers, 1);
        using Work work = Terminal.Working();
        var options = new SolverOptions { Tolerance = onLine.Tolerance, Progress = work };
        result = Solver.Solve(onLine.Instance, options, cancellation: Terminal.Interruption);
        if (result.First is null)
        {
            Terminal.Warn(result.Status == SolveStatus.Infeasible
                ? "the numbers have no partition, so there are no true coordinates to write"
                : $"no true coordinates were written. {result.Message}");
            return null;
        }

        return reduction.Embed(onLine.Partition(result.First));
    }
}
