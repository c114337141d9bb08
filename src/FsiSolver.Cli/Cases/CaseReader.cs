using FsiSolver.Analyses;
using FsiSolver.Models;

namespace FsiSolver.Cli.Cases;

/// <summary>A case file as the calls of the library that it stands for.</summary>
internal sealed record Case(CoupledModel Model, string LengthUnit, ModalOptions Modes);

/// <summary>Reads the top level of a case file, and its analysis.</summary>
internal static class CaseReader
{
    private const int Version = 1;

    /// <exception cref="InputFileException">The case or one of its meshes is refused.</exception>
    public static Case Read(string path)
    {
        CaseValue root = CaseParser.Parse(path);
        if (root["version"] is CaseValue version && version.Integer() != Version)
            throw version.Error($"The case has version {version.Integer()}, but this tool reads version {Version}. {(version.Integer() > Version ? "Update the tool." : "Correct it.")}");
        root.WithKeys(Keys.Case);
        string unit = root["lengthUnit"]?.Choice(("m", "m"), ("cm", "cm"), ("mm", "mm"), ("km", "km"), ("ft", "ft"), ("in", "in")) ?? "m";
        ModalOptions modes = ReadAnalysis(root.Required("analysis"));
        return new(new ModelReader(root, Path.GetDirectoryName(path) ?? "").Read(), unit, modes);
    }

    private static ModalOptions ReadAnalysis(CaseValue analysis)
    {
        analysis["type"]?.Choice(("modes", 0));
        analysis.WithKeys(Keys.Modes).Required("type");
        var options = new ModalOptions { Count = analysis["count"]?.Integer() ?? 10 };
        if (options.Count < 1) throw analysis.Required("count").Error($"The count is {options.Count}; ask for 1 or more.");
        if (analysis["above"] is CaseValue above && above.Number() < 0) throw above.Error("A frequency cannot be negative. Give 0 for the lowest modes.");
        return options with
        {
            AboveHertz = analysis["above"]?.Number() ?? options.AboveHertz,
            Dry = analysis["dry"]?.Boolean() ?? options.Dry,
            VerifyCount = analysis["verifyCount"]?.Boolean() ?? options.VerifyCount,
            Tolerance = analysis["tolerance"]?.Number() ?? options.Tolerance,
            MaxIterations = analysis["maxIterations"]?.Integer() ?? options.MaxIterations,
        };
    }
}
