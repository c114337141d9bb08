using FsiSolver.TimeStepping;
using static System.FormattableString;

namespace FsiSolver.Samples;

/// <summary>Prints computed values beside their references, and remembers whether all agreed.</summary>
internal sealed class Report(string folder, TextWriter output)
{
    private int failures;

    /// <summary>The earthquake that the user gave, in m/s², to be used in place of a synthetic one.</summary>
    public Signal? Record { get; init; }

    /// <summary>The path for a picture or a result file.</summary>
    public string File(string name) => Path.Combine(Directory.CreateDirectory(folder).FullName, name);

    public void Say(FormattableString line) => output.WriteLine(Invariant(line));

    public void Table(string title) => Say($"\n{title,-52} {"computed",11} {"reference",11} {"error",9} {"allowed",9}");

    /// <summary>Compares with a tolerance that is relative to the reference.</summary>
    public void Check(string what, double computed, double reference, double tolerance) =>
        Row(what, computed, $"{reference,11:G6} {100 * (computed / reference - 1),7:F2} % {100 * tolerance,7:G3} %", Math.Abs(computed / reference - 1) <= tolerance);

    /// <summary>Compares with a tolerance in the unit of the values.</summary>
    public void CheckWithin(string what, double computed, double reference, double tolerance) =>
        Row(what, computed, $"{reference,11:G6} {computed - reference,9:G2} {tolerance,9:G2}", Math.Abs(computed - reference) <= tolerance);

    /// <summary>Checks an error, whose reference is zero.</summary>
    public void CheckBelow(string what, double computed, double limit) => Row(what, computed, $"{0,11} {"",9} {limit,9:G2}", Math.Abs(computed) <= limit);

    /// <summary>Draws curves over one axis; the first is drawn broad and pale, as the reference.</summary>
    public void Chart(string name, string across, string up, ReadOnlySpan<double> places, params (string Name, double[] Values)[] curves)
    {
        using var plot = new ScottPlot.Plot();
        for (int i = 0; i < curves.Length; i++)
        {
            var line = plot.Add.ScatterLine(places.ToArray(), curves[i].Values, i == 0 ? ScottPlot.Colors.LightGray : new ScottPlot.Palettes.Category10().GetColor(i - 1));
            (line.LegendText, line.LineWidth) = (curves[i].Name, i == 0 ? 5 : 1.3f);
        }

        plot.XLabel(across);
        plot.YLabel(up);
        plot.ShowLegend(ScottPlot.Edge.Top);
        plot.SavePng(File(name), 900, 420);
    }

    public int Finish()
    {
        output.WriteLine($"\nPictures and VTU files are in {folder}.");
        output.WriteLine(failures == 0 ? "Every value is within its tolerance." : $"Values outside their tolerance: {failures}.");
        return failures == 0 ? 0 : 1;
    }

    private void Row(string what, double computed, FormattableString comparison, bool agrees)
    {
        failures += agrees ? 0 : 1;
        Say($"  {what,-50} {computed,11:G5} {Invariant(comparison)}{(agrees ? "" : "  OUTSIDE")}");
    }
}
