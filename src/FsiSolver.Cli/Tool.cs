using System.CommandLine;

namespace FsiSolver.Cli;

/// <summary>The commands of <c>fsi</c>, and the exit status and sentence for whatever goes wrong in them.</summary>
internal sealed class Tool(TextWriter output, TextWriter error, bool terminal, CancellationToken cancellation)
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int Refused = 2;

    public int Run(string[] args)
    {
        ParseResult parsed = new RootCommand("Finite elements for fluid-structure interaction.") { RunCommand(), InspectCommand() }.Parse(args);
        if (parsed.Errors.Count > 0) return Fail(Refused, $"{parsed.Errors[0].Message} See 'fsi --help' for the commands, run and inspect.");
        try
        {
            return parsed.Invoke(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (InvalidInputException refusal)
        {
            return Fail(Refused, refusal.Message);
        }
        catch (FsiException failure)
        {
            return Fail(Failed, failure.Message);
        }
        catch (OperationCanceledException)
        {
            return Fail(Failed, "The run was interrupted. Earlier results are unchanged.");
        }
        catch (OutOfMemoryException)
        {
            return Fail(Failed, "The run ran out of memory. Use a coarser mesh or a machine with more memory.");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return Fail(Failed, $"The results could not be written: {failure.Message}");
        }
        catch (Exception bug)
        {
            return Fail(Failed, $"An internal error stopped the run; please report it with the input. {bug.GetType().Name} in {bug.TargetSite?.DeclaringType?.Name}: {bug.Message}");
        }
    }

    private Command RunCommand()
    {
        var file = new Argument<string>("case") { Description = "The case file, in JSON." };
        var folder = new Option<string?>("--out") { Description = "The folder for the results; by default CASE-results, beside the case file.", HelpName = "dir" };
        var threads = new Option<int?>("--threads") { Description = "The most threads to use; by default one per processor.", HelpName = "n" };
        var command = new Command("run", "Run the analysis of a case file.") { file, folder, threads };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(threads) < 1) throw new InvalidInputException($"--threads is {parsed.GetValue(threads)}; give 1 or more.");
            using var progress = new ProgressLine(error, terminal);
            new CaseRunner(output, error, progress, cancellation).Run(parsed.GetRequiredValue(file), parsed.GetValue(folder), parsed.GetValue(threads) ?? 0);
            return Done;
        });
        return command;
    }

    private Command InspectCommand()
    {
        var file = new Argument<string>("file") { Description = "A Gmsh mesh, or an earthquake record." };
        var json = new Option<bool>("--json") { Description = "Print JSON, for other programs." };
        var step = new Option<double?>("--step") { Description = "The step of a record that does not state it, in seconds.", HelpName = "s" };
        var unit = new Option<string?>("--unit") { Description = "The unit of a record that does not state it: g, m/s2, cm/s2, mm/s2, ft/s2 or in/s2.", HelpName = "u" };
        var command = new Command("inspect", "Check a mesh or a record, and list what it holds.") { file, json, step, unit };
        command.SetAction(parsed =>
        {
            Inspection.Print(parsed.GetRequiredValue(file), new() { Step = parsed.GetValue(step), Unit = parsed.GetValue(unit) }, parsed.GetValue(json), output);
            return Done;
        });
        return command;
    }

    private int Fail(int status, string message)
    {
        error.WriteLine($"fsi: {message}");
        return status;
    }
}
