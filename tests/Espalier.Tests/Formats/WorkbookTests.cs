using System.IO.Compression;
using System.Text;
using System.Xml.Linq;
using static Espalier.Tests.Support.Tables;

namespace Espalier.Tests.Formats;

public sealed class WorkbookTests
{
    private const string Spreadsheet = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private static readonly object?[][] Survey =
    [
        ["Garden; north, 2nd try"], [], [null, "from", "to", "distance"],
        [null, "Peg #1", "oak", 1.2], [null, "Peg #1", "=well", 900], [null, "oak", "=well", "899.5"],
    ];

    [Fact]
    public void AListIsReadWithItsNamesAndNumbers() =>
        Assert.Equal(
            "=well-Peg #1 900; =well-oak 899.5; Peg #1-oak 1.2", Spell(Read(Workbook(("Tape", Survey))).Instance));

    [Fact]
    public void AMatrixMayHaveAMarginAndGaps()
    {
        object?[][] rows =
        [
            [], [null, null, "P", "Q", "R"], [null, "P", 0, 3, null], [null, "Q", 3, 0, 5], [null, "R", null, 5, 0],
        ];

        Assert.Equal("P-Q 3; Q-R 5", Spell(Read(Workbook(("Empty", []), ("Grid", rows))).Instance));
    }

    [Fact]
    public void AFailedFormulaIsAnErrorInItsRow() =>
        Assert.Contains(
            "t:7: 'error DIV0' is not", Refusal(Workbook(("Tape", [.. Survey, [null, "oak", "barn", "#DIV/0!"]]))));

    [Fact]
    public void OneOfSeveralSheetsMustBeChosen()
    {
        using var box = new Sandbox();
        box.Write("b.xlsx", Workbook(
            ("Ranges", [["from", "to", "distance"], ["A", "t", 5], ["B", "t", 5], ["C", "t", 5]]),
            ("Anchors", [["name", "x", "y"], ["A", 0, 0], ["B", 6, 0], ["C", 6, 8]])));

        Run chosen = box.Run("solve @b.xlsx --dim 2 --sheet ranges --start @b.xlsx --start-sheet Anchors");

        Assert.Contains("the sheets 'Ranges', 'Anchors'; choose", box.Run("solve @b.xlsx").Error);
        Assert.Contains("no sheet 'Other'", box.Run("solve @b.xlsx --sheet Other").Error);
        Assert.Contains("read from the sheet 'Ranges' as a list", chosen.Error);
        double[] tag = [.. chosen.Output.Trim().Split('\n')[^1].Split(',')[2..].Select(x => double.Parse(x, null))];
        Assert.Equal([3, 4], tag.Select(x => Math.Round(x, 9)));
    }

    [Fact]
    public void AStrayCellFarAwayIsRefusedAtOnce()
    {
        string far = $"<worksheet xmlns='{Spreadsheet}'><sheetData><row r='1048576'>"
            + "<c r='XFD1048576'><v>1</v></c></row></sheetData></worksheet>";

        Assert.Contains("spans more than", Refusal(Package([("Far", far)])));
    }

    [Fact]
    public void AnEndlessCellIsRefusedUnread() =>
        Assert.Contains("a text of more than 1 MB", Refusal(Workbook(("Long", [[new string('a', 2 << 20)]]))));

    [Fact]
    public void AnotherArchiveIsRefused() => Assert.Contains("no Excel workbook", Refusal(Zip([("d.npy", "")])));

    [Fact]
    public void ADamagedWorkbookGivesAResultOrAnError() =>
        Mutations.OfBytesAreReadOrRefused(Workbook(("Tape", Survey)));

    private static byte[] Workbook(params (string Name, object?[][] Rows)[] sheets)
    {
        XNamespace ns = Spreadsheet;
        return Package([.. sheets.Select(sheet => (sheet.Name, Xml(sheet.Rows)))]);

        string Xml(object?[][] rows) =>
            $"{new XElement(ns + "worksheet", new XElement(ns + "sheetData", rows.Select(Row)))}";

        XElement Row(object?[] cells, int row) => new(
            ns + "row",
            new XAttribute("r", row + 1),
            cells.Select((value, column) => value is null
                ? null
                : new XElement(ns + "c", new XAttribute("r", $"{(char)('A' + column)}{row + 1}"), Content(value))));

        object[] Content(object value) => value switch
        {
            "#DIV/0!" => [new XAttribute("t", "e"), new XElement(ns + "v", value)],
            string => [new XAttribute("t", "inlineStr"), new XElement(ns + "is", new XElement(ns + "t", value))],
            _ => [new XElement(ns + "v", value)],
        };
    }

    private static byte[] Package((string Name, string Xml)[] sheets)
    {
        string listed = string.Concat(
            sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>"));
        return Zip(
        [
            ("_rels/.rels", Related([("w", "officeDocument", "xl/workbook.xml")])),
            ("xl/workbook.xml",
                $"<workbook xmlns='{Spreadsheet}' xmlns:r='{Relations}'><sheets>{listed}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels",
                Related(sheets.Select((_, i) => ($"s{i}", "worksheet", $"worksheets/sheet{i}.xml")))),
            .. sheets.Select((sheet, i) => ($"xl/worksheets/sheet{i}.xml", sheet.Xml)),
        ]);
    }

    private static string Related(IEnumerable<(string Id, string Type, string Target)> parts) =>
        "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
        + string.Concat(parts.Select(part =>
            $"<Relationship Id='{part.Id}' Type='{Relations}/{part.Type}' Target='{part.Target}'/>"))
        + "</Relationships>";

    /// <summary>Nothing is compressed, so that damage reaches the XML.</summary>
    private static byte[] Zip((string Path, string Text)[] parts)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string path, string text) in parts)
            {
                ZipArchiveEntry entry = zip.CreateEntry(path, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream part = entry.Open();
                part.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }
}
