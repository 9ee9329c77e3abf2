using Espalier.Heuristic;
using Espalier.Heuristic.Refinement;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Fitting;

internal static class Fitter
{
    public static SearchReport Run(SearchContext context)
    {
        var network = new Network(context.Instance, context.Options.Torsions);
        var survey = Survey.Of(network, context, knownDefect: null);
        var report = new SearchReport(Ending.Fitted) { Order = survey.Order, OrderDefect = survey.OrderDefect };
        var search = new FitSearch(context, network, context.Measured);
        try
        {
            VerifiedSolution fitted =
                context.Verify(context.InUsersFrame(network.Narrow(search.Find())), double.PositiveInfinity)!;
            context.Sink.Deliver(fitted);
            return report with { Fit = new FitReport(0, 0, []) };
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            return report with { Ending = Ending.OutOfTime, BestAttempt = search.FirstFit };
        }
    }
}
