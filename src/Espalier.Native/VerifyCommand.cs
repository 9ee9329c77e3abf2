using Espalier.Formats;
using Espalier.Reports;

namespace Espalier.Native;

/// <summary>The command <c>verify</c>, for distances or for NMR restraints.</summary>
internal static class VerifyCommand
{
    public static Work Prepare(Request request) =>
        request.Has("restraints") ? OfRestraints(request, request.Texts("restraints") ?? []) : OfDistances(request);

    private static Work OfDistances(Request request)
    {
        if (request.PeekText("path") is string path && !request.Has("columns") && RestraintFile.Recognizes(path))
        {
            return OfRestraints(request, [request.RequiredText("path")]);
        }

        var input = new DistanceInput(request);
        PointInput coordinates = PointInput.Of(request, "coordinates", input.Options)
            ?? throw new ArgumentException("there are no coordinates");
        PointInput? reference = PointInput.Of(request, "reference", input.Options);
        double rounding = request.Number("coordinate_rounding", 0, Limits.MaxLength) ?? 0;
        double? tolerance = request.Positive("tolerance");
        string? chain = request.Text("chain");
        int listed = request.Integer("worst", 0, int.MaxValue) ?? 10;
        return (_, stop) =>
        {
            Instance instance = input.Read(stop);
            Embedding? truth = reference?.ReadModels(instance, chain, rounding: 0).First().Embedding;
            IEnumerable<StoredEmbedding> models = coordinates.ReadModels(instance, chain, rounding).Select(model =>
            {
                stop.ThrowIfCancellationRequested();
                return model;
            });
            var check = new CoordinateCheck(instance, models, tolerance, truth);
            return input.WithIds(new Answer(Summary.Of(check, listed)), instance);
        };
    }

    private static Work OfRestraints(Request request, string[] paths)
    {
        string models = request.Text("coordinates")
            ?? throw new ArgumentException("NMR restraints are checked against a PDB or mmCIF file");
        RestraintFileOptions options = FoldCommand.ReadingOf(request);
        double? threshold = request.Positive("tolerance");
        return (_, stop) =>
            new Answer(Summary.Of(RestraintFile.Check(paths, models, options with { Cancellation = stop }, threshold)));
    }
}
