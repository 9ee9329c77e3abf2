using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>One way in which a table of text can hold distances.</summary>
internal interface ITableLayout
{
    /// <summary>The row of the sample at which the data start.</summary>
    int FirstRow { get; }

    /// <summary>The line of the header, or 0 if there is none.</summary>
    int HeaderLine { get; }

    /// <summary>Reads the rows from <see cref="FirstRow"/> on.</summary>
    Instance Read(TableReader table, Reading reading);

    /// <summary>Whether a comment or a title has the shape of a row of data.</summary>
    bool Fits(SampleRow row);

    /// <summary>Whether a title, or a header, names the instance's vertices as a row of data does.</summary>
    bool IsFaultyData(SampleRow row, Instance instance) => false;
}
