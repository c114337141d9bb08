using FsiSolver.Samples;

namespace FsiSolver.Tests;

public class SampleTests
{
    public static TheoryData<string> Names => [.. Catalogue.All.Select(sample => sample.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_sample_meets_its_references_and_writes_pictures_and_fields(string name)
    {
        using var scratch = new Scratch();
        using var output = new StringWriter();
        Catalogue.Run([name, "--out", scratch.Folder], output).Should().Be(0, output.ToString());
        Directory.GetFiles(scratch.Folder).Select(Path.GetExtension).Should().Contain([".png", ".vtu"]);
    }

    [Fact]
    public void No_name_lists_the_samples_and_a_value_outside_its_tolerance_fails()
    {
        using var output = new StringWriter();
        Catalogue.Run([], output).Should().Be(0);
        output.ToString().Should().ContainAll(Catalogue.All.Select(sample => sample.Name));
        Catalogue.Run(["weir"], output).Should().Be(2);
        foreach (double computed in new[] { 1.02, double.NaN })
        {
            var report = new Report("", output);
            report.Check("value", computed, 1, 0.01);
            report.Finish().Should().Be(1);
        }
    }
}
