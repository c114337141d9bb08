using FsiSolver.Meshes;
using FsiSolver.Models;

namespace FsiSolver.Sloshing;

/// <summary>A rigid plate without thickness. Places across the tank count from its middle, and heights from its floor.</summary>
public sealed record Baffle
{
    private Baffle(Vector3D from, Vector3D to) => (From, To) = (from, to);

    /// <summary>Its left or lower end, as (x, height).</summary>
    public Vector3D From { get; }

    /// <summary>Its right or upper end.</summary>
    public Vector3D To { get; }

    /// <summary>A level plate between two places.</summary>
    public static Baffle Horizontal(double height, double fromX, double toX) => new(new(Math.Min(fromX, toX), height), new(Math.Max(fromX, toX), height));

    /// <summary>An upright plate between two heights.</summary>
    public static Baffle Upright(double x, double fromHeight, double toHeight) => new(new(x, Math.Min(fromHeight, toHeight)), new(x, Math.Max(fromHeight, toHeight)));
}

/// <summary>
/// A rigid rectangular tank in two dimensions, with an inviscid, incompressible liquid. In its results x counts from its middle and
/// y from the still surface, and forces are per unit of breadth.
/// </summary>
public sealed record SloshingTank
{
    /// <summary>The width.</summary>
    public required double Width { get; init; }

    /// <summary>The depth of the still liquid.</summary>
    public required double Depth { get; init; }

    /// <summary>The density of the liquid; in SI units, kg/m³.</summary>
    public required double Density { get; init; }

    /// <summary>The magnitude of gravity; in SI units, 9.81.</summary>
    public required double Gravity { get; init; }

    /// <summary>The baffles, all under the surface.</summary>
    public IReadOnlyList<Baffle> Baffles { get; init; } = [];

    /// <summary>The columns of cells, which are of order 2; by default 32. Lines are moved or added to meet the baffles.</summary>
    public Spacing Across { get; init; } = 32;

    /// <summary>The rows of cells from the floor up; by default 6 that shrink towards the surface, or 20 equal ones where there are baffles.</summary>
    public Spacing? Up { get; init; }

    /// <summary>How often to quarter the cells beside the tips of baffles, where the velocity is singular. It sharpens frequencies, and makes a run need smaller steps.</summary>
    public int TipRefinement { get; init; }

    /// <summary>The same tank with a level baffle on each wall in place of its own, which leave an opening in the middle.</summary>
    public SloshingTank WithWallBaffles(double height, double opening) => opening >= 0 && opening < Width
        ? this with { Baffles = [Baffle.Horizontal(height, -Width / 2, -opening / 2), Baffle.Horizontal(height, opening / 2, Width / 2)] }
        : throw new InvalidInputException($"The opening between the baffles is {opening.Show()}; it must be from 0 to below the width, {Width.Show()}.");

    /// <summary>The tank as a linear model on the same mesh, for its modes and design quantities. Its groups are "walls", "floor", "baffles" and "surface".</summary>
    /// <exception cref="InvalidInputException">A size or a baffle is refused.</exception>
    public CoupledModel ToModel()
    {
        var model = new CoupledModel { Gravity = new(0, -Require.Positive(Gravity, "Gravity")) };
        FluidPart liquid = model.AddFluid(new TankGrid(this).Mesh.All, new(Require.Positive(Density, "The density"))).FreeSurface("surface");
        if (Baffles.Count > 0) liquid.Rigid("baffles");
        return model;
    }
}
