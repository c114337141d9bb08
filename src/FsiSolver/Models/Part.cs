using FsiSolver.Forms;
using FsiSolver.Meshes;

namespace FsiSolver.Models;

/// <summary>A solid or a fluid of a <see cref="CoupledModel"/>. Its conditions name groups of its own mesh, and apply where they touch it.</summary>
public abstract class Part
{
    private protected Part(Region region, string? name, int order)
    {
        (Region, Name, Order) = (region, name ?? region.Name, order);
        FunctionSpace.RequireFit(region, order);
        if (!region.Mesh.FillsSpace)
            throw new InvalidInputException($"'{Name}' is a line or a surface in space, but a part must be a volume or lie in the x–y plane. Mesh its volume, and put that in a physical group.");
    }

    /// <summary>The name in results and messages.</summary>
    public string Name { get; }

    /// <summary>The cells.</summary>
    public Region Region { get; }

    /// <summary>The order of the field.</summary>
    public int Order { get; }

    /// <summary>Its place among all parts of its model, in the order in which they were added, from 1.</summary>
    internal int Number { get; set; }

    internal List<Region> WettedGroups { get; } = [];

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>The cells of one of this part's groups, as cells of the space that it belongs to.</summary>
    internal CellSet Trace(FunctionSpace space, Region group)
    {
        CellSet cells = space.Layout.Trace(group, Region);
        return cells.Count > 0
            ? cells
            : throw new InvalidInputException($"The group '{group.Name}' is no part of '{Name}' or of its boundary. Choose one that is, or make the meshes share their nodes there.");
    }

    private protected Region Group(string name) => Region.Mesh.Find(name, Region.Dimension - 1);

    private protected Region Surface(string name) =>
        Group(name) is var group && group.Dimension == Region.Dimension - 1
            ? group
            : throw new InvalidInputException($"The group '{name}' has dimension {group.Dimension}, but a boundary of '{Name}' has dimension {Region.Dimension - 1}. Choose a group of its facets.");
}
