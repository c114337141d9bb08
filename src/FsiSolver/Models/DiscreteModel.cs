namespace FsiSolver.Models;

/// <summary>A model checked, numbered and searched for its interfaces: all that comes before the heavy work, and that every analysis shares.</summary>
internal sealed class DiscreteModel
{
    /// <param name="model">What the user stated.</param>
    /// <param name="dry">Whether to leave the fluids out.</param>
    /// <param name="surfaceWaves">Whether free surfaces carry gravity waves, or have zero pressure.</param>
    /// <param name="workers">The threads.</param>
    /// <exception cref="InvalidInputException">The model is refused.</exception>
    public DiscreteModel(CoupledModel model, bool dry, bool surfaceWaves, Workers workers)
    {
        (Dimension, Gravity) = (model.Dimension, model.Gravity);
        FluidPart[] fluids = dry ? [] : [.. model.Fluids.Where(part => part.Material.Density > 0)];
        if (model.Solids.Count + fluids.Length == 0) throw new InvalidInputException($"The model has nothing to analyse. Add a solid{(dry ? "" : " or a fluid")}.");
        if (Dimension == 2 && Gravity is { Z: not 0 }) throw new InvalidInputException($"Gravity is {Gravity}, but the model is plane. Give its x and y components only.");
        if (!dry) Warnings.AddRange(model.Fluids.Except(fluids).Select(part => $"'{part.Name}' has no density, and was left out."));

        SolidSystem? solidSystem = null;
        FluidSystem? fluidSystem = null;
        workers.Invoke(() => solidSystem = new(model, workers), () => fluidSystem = new(model, fluids, surfaceWaves, workers));
        (Solids, Fluids) = (solidSystem!, fluidSystem!);
        Interfaces = new(model, Solids, Fluids, Warnings, workers);
        foreach (Body<FluidPart> body in Fluids.Bodies)
        {
            if (body.Parts.DistinctBy(part => part.Material.Density).Count() > 1 && Fluids.Surfaces.Any(surface => surface.Body == body && surface.Kind == FluidBoundary.FreeSurface))
                Warnings.Add($"Gravity acts on the free surface of {Text.Quoted(body.Parts.Select(part => part.Name))}, but not between the fluids: internal waves are missing.");
        }
    }

    public int Dimension { get; }

    public Vector3D? Gravity { get; }

    public SolidSystem Solids { get; }

    public FluidSystem Fluids { get; }

    public InterfaceSystem Interfaces { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>The refusal for a singular system, at an unknown counted through the solids and then the fluids.</summary>
    public InvalidInputException Singular(int unknown, Exception? cause) => new(
        unknown < Solids.Size
            ? $"The system is singular in {Solids.Describe(unknown)} with nothing to resist it. Support it there, and check for extreme materials."
            : $"The system is singular in {Fluids.Describe(unknown - Solids.Size)}: nothing determines the level of its pressure. " +
              "Give that fluid a zero-pressure boundary, a free surface, a speed of sound, or a wall that can move.",
        cause);
}
