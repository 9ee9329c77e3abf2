using Espalier.Reports;
using Espalier.Theory;

namespace Espalier.Native;

/// <summary>Turns a request into work. All that it needs of the caller's memory is taken here.</summary>
internal static class Commands
{
    public static Work Prepare(Request request, Answer? earlier)
    {
        Work work = request.RequiredText("command") switch
        {
            "solve" => new SolveCommand(request, isFit: false).Run,
            "fit" => new SolveCommand(request, isFit: true).Run,
            "analyze" => Analyze(request),
            "verify" => VerifyCommand.Prepare(request),
            "fold" => FoldCommand.Prepare(request),
            "report" => Report(request, earlier),
            "write" => Write(request, earlier),
            string other => throw new ArgumentException($"there is no command '{other}'"),
        };
        request.RequireAllTaken();
        return work;
    }

    private static Work Analyze(Request request)
    {
        var input = new DistanceInput(request);
        return (_, stop) =>
        {
            Instance instance = input.Read(stop);
            return input.WithIds(new Answer(Summary.Of(Analysis.Of(instance, stop))), instance);
        };
    }

    private static Work Report(Request request, Answer? earlier)
    {
        Summary summary = earlier?.Summary ?? throw new ArgumentException("there is no result to report on");
        var options = new ReportOptions { Title = request.Text("title"), TimeLimit = request.Seconds("time_limit") };
        return (progress, stop) =>
        {
            string page = summary.ToHtml(options with { Progress = progress }, stop);
            return new Answer { Outputs = { ["html"] = new Output(page) } };
        };
    }

    private static Work Write(Request request, Answer? earlier)
    {
        Func<string, string?> write =
            earlier?.Write ?? throw new ArgumentException("there are no coordinates to write");
        string path = request.RequiredText("path");
        return (_, _) =>
        {
            string? warning = write(path);
            return new Answer { Outputs = { ["warnings"] = Output.OfStrings(warning is null ? [] : [warning]) } };
        };
    }
}
