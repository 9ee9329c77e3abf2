namespace Espalier.Reports.Pages;

/// <summary>The boxes that a page is made of.</summary>
internal static class Card
{
    /// <summary>A plot, with the keys to its colours and a caption.</summary>
    public static Html Figure(string id, string title, Plot plot, string caption, params IEnumerable<Html> keys) =>
        Html.Of($"""
            <section id="{id}"><h2>{title}</h2>
            <figure>{plot.ToSvg(title)}<figcaption>{Legend(keys)}{caption}</figcaption></figure>
            </section>

            """);

    /// <summary>One paragraph, as wide as the page.</summary>
    public static Html Text(string id, string title, string text) =>
        Html.Of($"<section id=\"{id}\" class=\"wide\"><h2>{title}</h2><p class=\"caption\">{text}</p></section>\n");

    /// <summary>Findings, each under a heading of a word or two.</summary>
    public static Html List(
        string id, string title, IEnumerable<(string Topic, string Text)> findings, string caption) =>
        Html.Of($"""
            <section id="{id}"><h2>{title}</h2>
            <dl class="findings">{findings.Select(one => Html.Of($"<dt>{one.Topic}</dt><dd>{one.Text}</dd>"))}</dl>
            <p class="caption">{caption}</p>
            </section>

            """);

    /// <summary>A table as wide as the page. Its first two columns are names, and the others numbers.</summary>
    public static Html Table(string id, string title, string[] header, IEnumerable<string[]> rows, string caption) =>
        Html.Of($"""
            <section id="{id}" class="wide"><h2>{title}</h2>
            <div class="scrolls"><table>
            <thead><tr>{header.Select(cell => Html.Of($"<th>{cell}</th>"))}</tr></thead>
            <tbody>{rows.Select(
                row => Html.Of($"<tr>{row.Select(cell => Html.Of($"<td>{cell}</td>"))}</tr>\n"))}</tbody>
            </table></div>
            <p class="caption">{caption}</p>
            </section>

            """);

    public static Html Key(Ink ink, string meaning) =>
        Html.Of($"<span class=\"key\"><i style=\"background:{ink.Css}\"></i>{meaning}</span>");

    public static Html Legend(IEnumerable<Html> keys) => Html.Of($"<span class=\"legend\">{keys}</span>");
}
