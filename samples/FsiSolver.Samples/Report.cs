using static System.FormattableString;

namespace FsiSolver.Samples;

/// <summary>Prints computed values beside their references, and remembers whether all agreed.</summary>
internal sealed class Report(string folder, TextWriter output)
{
    private int failures;

    /// <summary>The path for a picture or a result file.</summary>
    public string File(string name) => Path.Combine(Directory.CreateDirectory(folder).FullName, name);

    public void Say(FormattableString line) => output.WriteLine(Invariant(line));

    public void Table(string title) => Say($"\n{title,-38} {"computed",11} {"reference",11} {"error",9} {"allowed",9}");

    /// <summary>Compares with a tolerance that is relative to the reference.</summary>
    public void Check(string what, double computed, double reference, double tolerance)
    {
        double error = computed / reference - 1;
        bool agrees = Math.Abs(error) <= tolerance;
        failures += agrees ? 0 : 1;
        Say($"  {what,-36} {computed,11:G5} {reference,11:G6} {100 * error,7:F2} % {100 * tolerance,7:G3} %{(agrees ? "" : "  OUTSIDE")}");
    }

    public int Finish()
    {
        output.WriteLine($"\nPictures and VTU files are in {folder}.");
        output.WriteLine(failures == 0 ? "Every value is within its tolerance." : $"Values outside their tolerance: {failures}.");
        return failures == 0 ? 0 : 1;
    }
}
