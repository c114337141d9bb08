using FsiSolver.Coupling;
using FsiSolver.Meshes;

namespace FsiSolver.Models;

/// <summary>
/// Solids and fluids, on one mesh or on several, in any consistent units. An analysis finds where they touch. Several threads may
/// analyse a model at once while none changes it.
/// </summary>
public sealed class CoupledModel
{
    private readonly List<SolidPart> solids = [];
    private readonly List<FluidPart> fluids = [];

    /// <summary>The acceleration of gravity, which free surfaces need; in SI units (0, −9.81) or (0, 0, −9.81).</summary>
    /// <exception cref="InvalidInputException">It is zero or not finite.</exception>
    public Vector3D? Gravity
    {
        get;
        set => field = value is not Vector3D given || (given.IsFinite && given != default)
            ? value
            : throw new InvalidInputException($"Gravity is {given}; give a finite vector that is not zero, or none.");
    }

    /// <summary>How fluids are joined to solids.</summary>
    /// <exception cref="InvalidInputException">The tolerance is negative.</exception>
    public CouplingOptions Coupling
    {
        get;
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            WettedSurface.RequireTolerance(value.Tolerance);
            field = value;
        }
    } = new();

    /// <summary>The solids, in the order in which they were added.</summary>
    public IReadOnlyList<SolidPart> Solids => solids;

    /// <summary>The fluids, in the order in which they were added.</summary>
    public IReadOnlyList<FluidPart> Fluids => fluids;

    /// <summary>2 or 3, or 0 while there is no part.</summary>
    public int Dimension => Parts.FirstOrDefault()?.Region.Dimension ?? 0;

    internal IEnumerable<Part> Parts => solids.Concat<Part>(fluids);

    /// <summary>Adds an elastic solid, and returns it to be given supports.</summary>
    /// <exception cref="InvalidInputException">The region is no body, has another dimension than the model, or shares cells or a given name with another part.</exception>
    public SolidPart AddSolid(Region region, Elastic material, SolidOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(region);
        ArgumentNullException.ThrowIfNull(material);
        options ??= new();
        solids.Add(Admit(new SolidPart(region, material, options with { Name = options.Name ?? FreeName(region, "solid") })));
        return solids[^1];
    }

    /// <summary>Adds a fluid, and returns it to be given boundary conditions.</summary>
    /// <exception cref="InvalidInputException">The region is no body, has another dimension than the model, or shares cells or a given name with another part.</exception>
    public FluidPart AddFluid(Region region, Fluid material, FluidOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(region);
        ArgumentNullException.ThrowIfNull(material);
        options ??= new();
        fluids.Add(Admit(new FluidPart(region, material, options with { Name = options.Name ?? FreeName(region, "fluid") })));
        return fluids[^1];
    }

    private string FreeName(Region region, string kind)
    {
        string stem = region != region.Mesh.All ? region.Name
            : region.Mesh.Groups.FirstOrDefault(group => group.Dimension == region.Dimension && group.Cells.Length == region.Cells.Length)?.Name ?? kind;
        return Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? stem : $"{stem} {n}").First(name => Parts.All(part => part.Name != name));
    }

    private TPart Admit<TPart>(TPart part)
        where TPart : Part
    {
        bool[] inside = part.Region.Membership();
        foreach (Part other in Parts)
        {
            if (other.Name == part.Name) throw new InvalidInputException($"Two parts are named '{part.Name}'. Give each a name of its own.");
            if (other.Region.Dimension != part.Region.Dimension)
                throw new InvalidInputException($"'{part.Name}' has dimension {part.Region.Dimension}, but '{other.Name}' has {other.Region.Dimension}. All parts must have one dimension.");
            if (other.Region.Mesh == part.Region.Mesh && Array.FindIndex(other.Region.CellList, cell => inside[cell]) is >= 0 and int shared)
                throw new InvalidInputException($"'{part.Name}' and '{other.Name}' both hold cell {part.Region.Mesh.CellNumbers[other.Region.Cells[shared]]}. Give each part a region of its own.");
        }

        part.Number = Parts.Count() + 1;
        return part;
    }
}
