using System.Diagnostics;
using System.Text.Json;
using FsiSolver.Analyses;
using FsiSolver.Cli.Cases;
using FsiSolver.IO;
using FsiSolver.Models;
using static System.FormattableString;

namespace FsiSolver.Cli;

/// <summary>What <c>fsi run</c> does: reads a case, runs its analysis, and writes the results.</summary>
internal sealed class CaseRunner(TextWriter output, TextWriter error, ProgressLine progress, CancellationToken cancellation)
{
    private const int ResultsVersion = 1;

    public void Run(string path, string? folderPath, int threads)
    {
        var clock = Stopwatch.StartNew();
        Case job = CaseReader.Read(path);
        List<KeyValuePair<string, TimeSpan>> timings = [new("reading", clock.Elapsed)];
        using var folder = new ResultFolder(folderPath ?? Path.ChangeExtension(path, null) + "-results");
        ModalResult modes = job.Model.Modes(job.Modes with { Threads = threads }, progress, cancellation);

        TimeSpan solved = clock.Elapsed;
        progress.Report(new("writing", 0));
        modes.WriteVtu(folder.Stage("modes.vtu"));
        timings.AddRange([.. modes.Timings, new("writing", clock.Elapsed - solved), new("total", clock.Elapsed)]);
        using (FileStream stream = File.Create(folder.Stage(ResultFolder.Summary)))
        {
            Json.WriteObject(stream, json =>
            {
                json.WriteNumber("version", ResultsVersion);
                json.WriteString("lengthUnit", job.LengthUnit);
                ModalReport.Write(json, modes, job.Model.Dimension);
                WriteModel(json, modes);
                json.Object("timings", () => timings.ForEach(stage => json.WriteNumber(stage.Key, Math.Round(stage.Value.TotalSeconds, 4))));
            });
        }

        cancellation.ThrowIfCancellationRequested();
        folder.Commit();
        progress.Dispose();
        PrintModel(modes, job);
        ModalReport.Print(output, modes, job.Model.Dimension);
        output.WriteLine(Invariant($"Results are in {folder.Path} ({clock.Elapsed.TotalSeconds:F1} s)."));
        foreach (string warning in modes.Warnings) error.WriteLine($"fsi: warning: {warning}");
    }

    private static void WriteModel(Utf8JsonWriter json, ModalResult result)
    {
        json.Objects("interfaces", result.Interfaces, wetted =>
        {
            json.WriteString("solid", wetted.Solid);
            json.WriteString("fluid", wetted.Fluid);
            json.WriteNumber("area", wetted.Area);
            json.WriteNumber("largestGap", wetted.LargestGap);
        });
        json.Object("masses", () =>
        {
            json.WriteNumber("solid", result.SolidMass);
            json.WriteNumber("fluid", result.FluidMass);
        });
        json.Object("sizes", () =>
        {
            json.WriteNumber("solid", result.SolidUnknowns);
            json.WriteNumber("fluid", result.FluidUnknowns);
        });
        json.List("warnings", result.Warnings, json.WriteStringValue);
    }

    private void PrintModel(ModalResult result, Case job)
    {
        output.WriteLine(Invariant($"Solids: {result.SolidUnknowns} unknowns, mass {result.SolidMass:G6}. Fluids: {result.FluidUnknowns} unknowns, mass {result.FluidMass:G6}."));
        foreach (InterfaceSummary wetted in result.Interfaces)
            output.WriteLine(Invariant($"'{wetted.Fluid}' wets {wetted.Area:G6} {job.LengthUnit}{(job.Model.Dimension == 3 ? "^2" : "")} of '{wetted.Solid}'; largest gap {wetted.LargestGap:G2} {job.LengthUnit}."));
    }
}
