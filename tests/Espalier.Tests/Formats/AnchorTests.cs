using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Formats.Solutions;
using Espalier.Formats.Text;

namespace Espalier.Tests.Formats;

public sealed class AnchorTests
{
    private const string Ranges = "from,to,range_m\nA1,tag,5\n\"#2\",tag,5\n";

    [Theory]
    [InlineData("name,x,y\nA1,1,2\n#2,3,4\n")]
    [InlineData("Beacon,X (m),Y (m),note\nA1,1,2,\n#2,3,4,roof\n")]
    [InlineData("mac,pos_x,pos_y\nA1,1,2\n#2,3,4\n")]
    [InlineData("Point;Northing;Easting;Height\nA1;2;1;70\n#2;4;3;71\n")]
    [InlineData("Pt N E\nA1 2 1\n#2 4 3\n")]
    [InlineData("x_m,y_m,anchor_id,lat,lon\n1,2,A1,48.1,11.5\n3,4,#2,48.1,11.5\n")]
    [InlineData(",x,y\nA1,1,2\n#2,3,4\n")]
    [InlineData("A1,1,2\n#2,3,4\n")]
    [InlineData("which,x,y\nB7,9,9\nB8,9,8\nA1,1,2\nB9,8,8\n#2,3,4\n")]
    public void AnyUsualHeaderGivesThePositions(string text) =>
        Assert.Equal(["A1 1 2", "#2 3 4"], Read(text).Anchors);

    [Fact]
    public void AnAnchorThatWasNeverHeardIsLeftOutAloud()
    {
        (string[] anchors, Reading reading) = Read("id,x,y\nA1,1,2\nA9,3,4\n");

        Assert.Equal(["A1 1 2"], anchors);
        Assert.Equal(["a:3: there is no distance to 'A9'; left out"], reading.Warnings);
    }

    [Theory]
    [InlineData("id,lon,lat\nA1,11.5,48.1\n", "a:1: longitude and latitude are in degrees")]
    [InlineData("Name,Latitude (deg),Longitude (deg),Altitude\nA1,48.1,11.5,500\n", "project them")]
    [InlineData("id,x,y\n#2,3,4\na-01,1,2\n", "a:3: the distances have no vertex 'a-01', but 'A1'")]
    [InlineData("id,x,y\nB1,1,2\nB2,3,4\n", "a:2: the distances have no vertex 'B1', nor any other")]
    [InlineData("id,x (ft),y (ft)\nA1,1,2\n", "the positions are in ft, but the distances are in m")]
    [InlineData("id,x,y,z\nA1,1,2,3\n", "add --dim 3")]
    public void WhatWouldMisplaceThePointsIsRefused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void ADamagedFileGivesAResultOrALocatedError()
    {
        (Instance instance, Reading reading) = Tables.Read(Ranges, new() { Dimension = 2 });

        Mutations.AreReadOrRefused(
            "a",
            "Point,Easting,Northing\nA1,1.5,2\nA9,7,7\n#2,3,4.5\n",
            source => AnchorFile.Read(source, instance, reading.Options),
            anchors => Assert.All(anchors, anchor => Assert.Equal(2, anchor.Position.Count(double.IsFinite))));
    }

    private static (string[] Anchors, Reading Reading) Read(string text)
    {
        (Instance instance, Reading reading) = Tables.Read(Ranges, new() { Dimension = 2 });
        using var source = TextSource.FromText("a", text);
        AnchorList anchors = AnchorFile.Read(source, instance, reading.Options);
        string[] rows = [.. anchors.Select(one => $"{instance.Ids[one.Vertex]} {string.Join(' ', one.Position)}")];
        return (rows, anchors.Reading);
    }
}
