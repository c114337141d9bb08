using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Solids;

namespace FsiSolver.Models;

/// <summary>An elastic body with its supports. Solids on one mesh are bonded where they share nodes. Its methods return it, for chaining.</summary>
public sealed class SolidPart : Part
{
    internal SolidPart(Region region, Elastic material, SolidOptions options)
        : base(region, options.Name, options.Order)
    {
        if (options.Model is PlaneModel model && (region.Dimension != 2 || !Enum.IsDefined(model)))
            throw new InvalidInputException($"'{Name}' has dimension {region.Dimension}, so it cannot be modelled as {model}. Leave the model out.");
        (Material, Options) = (material, options);
    }

    /// <summary>The material.</summary>
    public Elastic Material { get; }

    internal SolidOptions Options { get; }

    internal ElasticityForm Stiffness => Options.Model == PlaneModel.PlaneStress ? Material.Form.InPlaneStress() : Material.Form;

    internal List<(Region Group, Axes Axes)> Supports { get; } = [];

    internal List<Region> Rollers { get; } = [];

    internal List<(Region Group, Vector3D Stiffness)> Springs { get; } = [];

    internal List<(Region Group, double Mass)> Masses { get; } = [];

    /// <summary>Holds a group of cells, facets, edges or points to the ground, in all components or in some.</summary>
    /// <exception cref="InvalidInputException">The mesh has no such group, or the model has none of those components.</exception>
    public SolidPart Fix(string group, Axes components = Axes.All)
    {
        if ((components & (Region.Dimension == 2 ? Axes.X | Axes.Y : Axes.All)) == Axes.None)
            throw new InvalidInputException($"The support of '{Name}' on '{group}' holds nothing. Choose among {(Region.Dimension == 2 ? "x and y" : "x, y and z")}.");
        Supports.Add((Group(group), components));
        return this;
    }

    /// <summary>Holds a surface along its normal and lets it slide, as on rollers or a plane of symmetry.</summary>
    /// <exception cref="InvalidInputException">The mesh has no such group of facets.</exception>
    public SolidPart FixNormal(string group)
    {
        Rollers.Add(Surface(group));
        return this;
    }

    /// <summary>Joins a group to the ground by springs along the axes, spread evenly over its area, its length or its points.</summary>
    /// <param name="group">The group.</param>
    /// <param name="stiffness">The total stiffness along each axis; in SI units, N/m.</param>
    /// <exception cref="InvalidInputException">The mesh has no such group, or a stiffness is negative.</exception>
    public SolidPart AddSprings(string group, Vector3D stiffness)
    {
        for (int axis = 0; axis < 3; axis++) Require.NotNegative(stiffness[axis], $"The stiffness of the springs on '{group}'");
        if (Region.Dimension == 2 && stiffness.Z != 0) throw new InvalidInputException($"The springs on '{group}' have a stiffness along z, but '{Name}' is plane. Give x and y only.");
        Springs.Add((Group(group), stiffness));
        return this;
    }

    /// <summary>Adds a point mass, or a mass spread evenly over a group's points, length, area or volume.</summary>
    /// <param name="group">The group.</param>
    /// <param name="mass">The total mass; in SI units, kg.</param>
    /// <exception cref="InvalidInputException">The mesh has no such group, or the mass is negative.</exception>
    public SolidPart AddMass(string group, double mass)
    {
        Masses.Add((Group(group), Require.NotNegative(mass, $"The mass on '{group}'")));
        return this;
    }

    /// <summary>Lets fluids wet the named surfaces only. Without this, they wet whatever they touch.</summary>
    /// <exception cref="InvalidInputException">The mesh has no such group of facets.</exception>
    public SolidPart Wetted(string group)
    {
        WettedGroups.Add(Surface(group));
        return this;
    }
}
