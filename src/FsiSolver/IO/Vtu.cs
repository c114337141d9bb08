using FsiSolver.Analyses;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Models;

namespace FsiSolver.IO;

/// <summary>Writes VTU files for ParaView. An earlier file is replaced only by a complete one.</summary>
public static class Vtu
{
    /// <summary>Writes all cells of a mesh, with a cell array for each group that is 1 in it and 0 elsewhere.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteVtu(this Mesh mesh, string path)
    {
        ArgumentNullException.ThrowIfNull(mesh);
        VtuPiece piece = new(mesh.Nodes.ToArray(), [.. Enumerable.Range(0, mesh.CellCount).Select(mesh.ElementOf)], mesh.Cells);
        VtuArray[] groups =
        [
            .. mesh.Groups.Select(group => new VtuArray(
                mesh.Groups.Count(other => other.Name == group.Name) > 1 ? $"{group.Name} ({group.Dimension}D)" : group.Name,
                1,
                _ => Array.ConvertAll(group.Membership(), inside => inside ? 1.0 : 0),
                OnCells: true)),
        ];
        OutputFile.Write(path, stream => new VtuWriter(stream, [piece], singlePrecision: true).Write(groups));
    }

    /// <summary>Writes named fields on the cells of a space, in double precision.</summary>
    /// <exception cref="ArgumentException">A field has other nodes than the space.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteVtu(this FunctionSpace space, string path, params IEnumerable<(string Name, Field Field)> fields)
    {
        ArgumentNullException.ThrowIfNull(space);
        VtuArray[] arrays =
        [
            .. fields.Select(named => named.Field.Space.Nodes.SequenceEqual(space.Nodes)
                ? new VtuArray(named.Name, named.Field.Space.Components, _ => named.Field.Nodal)
                : throw new ArgumentException($"The field '{named.Name}' has other nodes than the space; write it with its own.", nameof(fields))),
        ];
        OutputFile.Write(path, stream => new VtuWriter(stream, [Piece(space)], singlePrecision: false).Write(arrays));
    }

    /// <summary>
    /// Writes the solids and fluids with the point arrays "mode N displacement" and "mode N pressure" in single precision, the cell
    /// arrays "part" and "fluid", and the frequencies as the field array "hertz".
    /// </summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteVtu(this ModalResult modes, string path)
    {
        ArgumentNullException.ThrowIfNull(modes);
        var grid = new ModelGrid(modes.Shapes.Solids, modes.Shapes.Fluids);
        List<VtuArray> arrays = [.. grid.Labels];
        foreach (Mode mode in modes)
        {
            arrays.Add(new($"mode {mode.Number} displacement", modes.Shapes.Dimension, piece => mode.Displacement(grid.FirstPart(piece)).Nodal));
            if (modes.Shapes.Fluids.Length > 0) arrays.Add(new($"mode {mode.Number} pressure", 1, piece => grid.FirstPart(piece) is FluidPart fluid ? mode.Pressure(fluid).Nodal : null));
        }

        OutputFile.Write(path, stream => new VtuWriter(stream, grid.Pieces, singlePrecision: true).Write(arrays, ("hertz", [.. modes.Select(mode => mode.Hertz)])));
    }

    private static VtuPiece Piece(FunctionSpace space) => new(space.Layout.Positions, space.Layout.Cells.Elements, space.Layout.Cells.Nodes);

    /// <summary>The bodies of a model as pieces of one grid, solids first.</summary>
    private sealed class ModelGrid(Body<SolidPart>[] solids, Body<FluidPart>[] fluids)
    {
        private readonly (FunctionSpace Space, Part[] Parts, Func<int, Part> PartOfCell)[] bodies =
        [
            .. solids.Select(body => (body.Space, (Part[])body.Parts, (Func<int, Part>)body.PartOfCell)),
            .. fluids.Select(body => (body.Space, (Part[])body.Parts, (Func<int, Part>)body.PartOfCell)),
        ];

        public VtuPiece[] Pieces => Array.ConvertAll(bodies, body => Piece(body.Space));

        public VtuArray[] Labels => [ByPart("part", part => part.Number), ByPart("fluid", part => part is FluidPart ? 1 : 0)];

        public Part FirstPart(int piece) => bodies[piece].Parts[0];

        private VtuArray ByPart(string name, Func<Part, double> value) =>
            new(name, 1, piece => Array.ConvertAll(bodies[piece].Space.Layout.Cells.Parents, cell => value(bodies[piece].PartOfCell(cell))), OnCells: true);
    }
}
