using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace Espalier.Reports.Pages;

/// <summary>
/// Markup. In <c>Html.Of($"…")</c> only the literal parts and other <see cref="Html"/> pass as they are; every other
/// value is escaped, so a name from the input stays text without anyone having to remember that.
/// </summary>
internal readonly record struct Html(string Markup)
{
    public static readonly Html Empty = new("");

    public static Html Of(Template template) => new(template.Builder.ToString());

    public static Html Join(IEnumerable<Html> parts) => new(string.Concat(parts.Select(part => part.Markup)));

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        public StringBuilder Builder { get; } = new(literalLength + 16 * formattedCount);

        public void AppendLiteral(string markup) => Builder.Append(markup);

        public void AppendFormatted(Html html) => Builder.Append(html.Markup);

        public void AppendFormatted(IEnumerable<Html> parts) => AppendFormatted(Join(parts));

        public void AppendFormatted(string text) => Builder.Append(WebUtility.HtmlEncode(Wording.Printable(text)));

        public void AppendFormatted(double number, string? format = null) =>
            Builder.Append(number.ToString(format, null));
    }
}
