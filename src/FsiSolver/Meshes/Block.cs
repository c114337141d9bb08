using FsiSolver.Elements;

namespace FsiSolver.Meshes;

/// <summary>
/// A structured piece of mesh: the unit line, square or cube, divided into cells and mapped into space. Its cells form a group
/// under its name. Each side forms a group too, named "name.left" and so on unless given a name; sides may share one.
/// </summary>
public sealed record Block
{
    private Block(string name, Func<Vector3D, Vector3D> map, Spacing[] spacings)
    {
        (Name, Map, Spacings) = (name, map, spacings);
        CellType = spacings.Length switch { 1 => CellType.Line2, 2 => CellType.Quadrilateral4, _ => CellType.Hexahedron8 };
    }

    /// <summary>The group of the block's cells. Blocks may share one.</summary>
    public string Name { get; }

    /// <summary>The type of the cells; by default linear lines, quadrilaterals or hexahedra. Quadratic cells follow a curved map.</summary>
    public CellType CellType { get; init; }

    /// <summary>The group of the side where the first coordinate starts.</summary>
    public string? Left { get; init; }

    /// <summary>The group of the side where the first coordinate ends.</summary>
    public string? Right { get; init; }

    /// <summary>In three dimensions, the group of the side where the second coordinate starts.</summary>
    public string? Front { get; init; }

    /// <summary>In three dimensions, the group of the side where the second coordinate ends.</summary>
    public string? Back { get; init; }

    /// <summary>The group of the side where the last coordinate, the second or third, starts.</summary>
    public string? Bottom { get; init; }

    /// <summary>The group of the side where the last coordinate, the second or third, ends.</summary>
    public string? Top { get; init; }

    internal Func<Vector3D, Vector3D> Map { get; }

    internal Spacing[] Spacings { get; }

    /// <summary>The image of the unit line, square or cube, with one spacing for each of its coordinates.</summary>
    /// <exception cref="ArgumentException">There are not 1, 2 or 3 spacings.</exception>
    public static Block Mapped(string name, Func<Vector3D, Vector3D> map, params Spacing[] spacings)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(map);
        ArgumentNullException.ThrowIfNull(spacings);
        if (spacings.Length is < 1 or > 3 || spacings.Contains(null)) throw new ArgumentException("A block takes 1, 2 or 3 spacings.", nameof(spacings));
        return new(name, map, [.. spacings]);
    }

    /// <summary>A straight line.</summary>
    public static Block Line(string name, Vector3D from, Vector3D to, Spacing along) => Mapped(name, p => Blend(from, to, p.X), along);

    /// <summary>A rectangle along x and y, between two opposite corners.</summary>
    public static Block Rectangle(string name, Vector3D from, Vector3D to, Spacing alongX, Spacing alongY) =>
        Quadrilateral(name, from, new(to.X, from.Y, from.Z), new(to.X, to.Y, from.Z), new(from.X, to.Y, from.Z), alongX, alongY);

    /// <summary>A straight-sided quadrilateral.</summary>
    public static Block Quadrilateral(string name, Vector3D bottomLeft, Vector3D bottomRight, Vector3D topRight, Vector3D topLeft, Spacing across, Spacing up) =>
        Mapped(name, p => Blend(Blend(bottomLeft, bottomRight, p.X), Blend(topLeft, topRight, p.X), p.Y), across, up);

    /// <summary>A box along the axes, between two opposite corners.</summary>
    public static Block Box(string name, Vector3D from, Vector3D to, Spacing alongX, Spacing alongY, Spacing alongZ) =>
        Mapped(name, p => new(Blend(from, to, p.X).X, Blend(from, to, p.Y).Y, Blend(from, to, p.Z).Z), alongX, alongY, alongZ);

    internal string SideName(int axis, bool end)
    {
        (string? given, string word) = (axis == 0 ? 0 : axis == Spacings.Length - 1 ? 2 : 1, end) switch
        {
            (0, false) => (Left, "left"),
            (0, true) => (Right, "right"),
            (1, false) => (Front, "front"),
            (1, true) => (Back, "back"),
            (_, false) => (Bottom, "bottom"),
            _ => (Top, "top"),
        };
        return given ?? $"{Name}.{word}";
    }

    // Exact at both ends, and where both ends agree.
    private static Vector3D Blend(Vector3D a, Vector3D b, double t) => t < 0.5 ? a + t * (b - a) : b - (1 - t) * (b - a);
}
