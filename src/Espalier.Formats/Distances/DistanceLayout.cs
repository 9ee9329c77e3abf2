namespace Espalier.Formats;

/// <summary>How a file sets out its distances.</summary>
public enum DistanceLayout
{
    /// <summary>Whichever the file shows. A file that leaves this in doubt is refused.</summary>
    Detect,

    /// <summary>One distance or interval to a row, with its two vertices.</summary>
    List,

    /// <summary>A square or triangular matrix.</summary>
    Matrix,

    /// <summary>A square matrix with upper bounds above its diagonal, and lower bounds below. Never detected.</summary>
    BoundsMatrix,

    /// <summary>The upper triangle of a matrix, row by row, as one row or column: SciPy's condensed form.</summary>
    Condensed,

    /// <summary>A table whose rows and columns name different vertices, such as tags by anchors.</summary>
    Table,

    /// <summary>Predicted contacts between residues, in CASP's RR format.</summary>
    Contacts,
}
