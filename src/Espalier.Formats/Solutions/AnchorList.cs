using System.Collections.ObjectModel;
using Espalier.Formats.Distances;

namespace Espalier.Formats.Solutions;

/// <summary>The anchors of a file. The account of their reading goes with them, for the summary to tell.</summary>
internal sealed class AnchorList(List<Anchor> anchors, Reading reading) : ReadOnlyCollection<Anchor>(anchors)
{
    public Reading Reading => reading;
}
