using System.Net;

namespace Espalier.Reports.Pages;

/// <summary>How a verdict is coloured.</summary>
internal enum Tone
{
    Neutral,
    Good,
    Doubtful,
    Bad,
}

internal static class Tones
{
    public static Tone Of(SolveStatus status) => status switch
    {
        SolveStatus.Solved => Tone.Good,
        SolveStatus.Infeasible => Tone.Bad,
        _ => Tone.Doubtful,
    };
}

/// <summary>One self-contained page: the verdict, its numbers, the structure, and then cards.</summary>
/// <param name="Subject">The input files.</param>
/// <param name="Status">The verdict in a word.</param>
/// <param name="Tone">Whether that is good news.</param>
/// <param name="Verdict">The verdict in sentences, of which the first is the headline.</param>
internal sealed record Page(string Subject, string Status, Tone Tone, string Verdict)
{
    /// <summary>The browser itself refuses every request, whatever the page may come to hold.</summary>
    private const string Policy =
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

    public IReadOnlyList<(string Value, string Meaning)> Figures { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    public Scene? Scene { get; init; }

    public IReadOnlyList<Html> Cards { get; init; } = [];

    /// <summary>The page. With no <paramref name="viewer"/>, a structure in space is a static drawing.</summary>
    public Html Render(Html? viewer)
    {
        bool hasViewer = viewer is not null && Scene is { IsMap: false };
        string[] sentences = Verdict.Split(". ", 2);
        string headline = sentences.Length > 1 ? sentences[0] + "." : Verdict;
        return Html.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <link rel="icon" href="data:,">
            <title>{Subject} – Espalier</title>
            <style>{Assets.Style}</style>
            </head>
            <body>
            <header>
            <p class="subject"><span class="status {Tone.ToString().ToLowerInvariant()}">{Status}</span>{Subject}</p>
            <h1>{headline}</h1>
            {sentences[1..].Concat(Notes).Select(note => Html.Of($"<p>{note}</p>"))}
            <dl class="figures">{Figures.Select(
                f => Html.Of($"<div><dt>{f.Meaning}</dt><dd>{f.Value}</dd></div>"))}</dl>
            </header>
            <main>
            {(Scene is null ? Html.Empty : SceneCard.Of(Scene, hasViewer))}
            {Cards}
            </main>
            <footer>Made by Espalier.{(hasViewer ? Credits() : Html.Empty)}</footer>
            {(hasViewer ? ViewerScripts(viewer!.Value) : Html.Empty)}
            {(Scene is null ? Html.Empty : Html.Of($"<script>{Assets.Script}</script>"))}
            </body>
            </html>

            """);
    }

    private static Html ViewerScripts(Html viewer) =>
        Html.Of($"<script>{viewer}</script><script>{Assets.SpaceScript}</script>");

    private static Html Credits()
    {
        IEnumerable<Html> notices = Assets.ViewerLicences.Select(licence =>
            Html.Of($"<h3>{licence.Title}</h3><pre>{new Html(WebUtility.HtmlEncode(licence.Text))}</pre>"));
        return Html.Of(
            $"<details><summary>The 3D view is 3Dmol.js, by David Koes and others.</summary>{notices}</details>");
    }
}
