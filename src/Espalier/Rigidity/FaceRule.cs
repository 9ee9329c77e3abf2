namespace Espalier.Rigidity;

/// <summary>Which face a vertex takes, of several.</summary>
internal enum FaceRule
{
    /// <summary>
    /// A plump one, which keeps errors small, and whose new faces will serve its waiting neighbours. If no face makes
    /// it rigid, the nearest.
    /// </summary>
    Plumpest,

    /// <summary>The nearest, which follows the bonds of a molecule.</summary>
    Nearest,

    /// <summary>The latest, as the maker of an order will have meant.</summary>
    Latest,
}
