using FsiSolver.Elements;
using FsiSolver.Fluids;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Sparse;

namespace FsiSolver.Models;

/// <summary>A group of facets of a fluid with its condition.</summary>
internal sealed record FluidSurface(Body<FluidPart> Body, FluidPart Part, Region Group, FluidBoundary Kind, CellSet Cells);

/// <summary>The unknowns and matrices of all fluids of a model: one scalar, a pressure or ρ times a displacement potential.</summary>
internal sealed class FluidSystem
{
    private readonly Workers workers;
    private readonly Vector3D? gravity;
    private readonly bool surfaceWaves;
    private readonly Dictionary<(Mesh, CellFacet), FluidSurface> conditions = [];

    /// <summary>Numbers the unknowns and checks the boundaries. Without surface waves, a free surface is one of zero pressure.</summary>
    public FluidSystem(CoupledModel model, IEnumerable<FluidPart> parts, bool surfaceWaves, Workers workers)
    {
        (this.workers, gravity, this.surfaceWaves) = (workers, model.Gravity, surfaceWaves);
        Bodies = Body<FluidPart>.Group(parts, 1, Constraints, workers);
        Size = Bodies.Sum(body => body.Space.Size);
        Cavities = new(Bodies.Select(body => body.Space));
    }

    public Body<FluidPart>[] Bodies { get; }

    public int Size { get; }

    public Cavities Cavities { get; }

    public List<FluidSurface> Surfaces { get; } = [];

    /// <summary>The condition that the user put on a facet, if any.</summary>
    public FluidSurface? ConditionOn(Mesh mesh, CellFacet facet) => conditions.GetValueOrDefault((mesh, facet));

    /// <summary>H = ∫ ∇p·∇q / ρ.</summary>
    public SparseMatrix AssembleLaplacian() => Assemble(body => body.Parts.Select(part => (body.CellsOf(part), new LaplaceForm(1 / part.Material.Density))));

    /// <summary>∫ p·q / (ρc²).</summary>
    public SparseMatrix AssembleCompressibility() => Assemble(body =>
        from part in body.Parts
        where part.Material.SoundSpeed is not null
        select (body.CellsOf(part), new MassForm(1 / (part.Material.Density * Math.Pow(part.Material.SoundSpeed!.Value, 2)))));

    /// <summary>∫ p·q / (ρg) over the free surfaces.</summary>
    public SparseMatrix AssembleSurfaceWaves() => AssembleSurfaces(FluidBoundary.FreeSurface, surface => 1 / (surface.Part.Material.Density * gravity!.Value.Length));

    /// <summary>∫ c·p·q over the surfaces of one kind.</summary>
    public SparseMatrix AssembleSurfaces(FluidBoundary kind, Func<FluidSurface, double> coefficient) => BlockSum.Of(
        Size,
        Size,
        [.. Surfaces.Where(surface => surface.Kind == kind).Select(surface =>
            new Placed(surface.Body.Space.AssembleOn(surface.Cells, new MassForm(coefficient(surface)), null, workers), surface.Body.Offset, surface.Body.Offset))],
        workers);

    /// <summary>∫ ∇N for each unknown.</summary>
    public Vector3D[] GradientIntegrals()
    {
        var integrals = new Vector3D[Size];
        foreach (Body<FluidPart> body in Bodies)
        {
            int nodes = body.Space.Nodes.Length;
            var nodal = new double[3 * nodes];
            new Assembler(body.Space.Layout, new(nodes, 3), body.Space.Layout.Cells, workers).AddBlockLoad(default(GradientForm), nodal);
            for (int node = 0; node < nodes; node++)
                if (!body.Space.Unknowns.Constrained[node]) integrals[body.Offset + body.Space.Unknowns.First[node]] = Field.VectorAt(nodal, node, 3);
        }

        return integrals;
    }

    /// <summary>The part and the node of an unknown, as words for a message.</summary>
    public string Describe(int unknown)
    {
        Body<FluidPart> body = Bodies.Last(candidate => candidate.Offset <= unknown && candidate.Space.Size > 0);
        int node = body.Space.Unknowns.NodeOf(unknown - body.Offset);
        return $"'{body.PartAtNode(node).Name}', at {body.Space.Layout.Describe(node)}";
    }

    private SparseMatrix Assemble<TForm>(Func<Body<FluidPart>, IEnumerable<(CellSet Cells, TForm Form)>> terms)
        where TForm : struct, IBilinearForm
    {
        List<Placed> blocks = [];
        foreach (Body<FluidPart> body in Bodies)
        {
            SparseMatrix? matrix = null;
            foreach ((CellSet cells, TForm form) in terms(body)) matrix = body.Space.AssembleOn(cells, form, matrix, workers);
            if (matrix is not null) blocks.Add(new(matrix, body.Offset, body.Offset));
        }

        return BlockSum.Of(Size, Size, [.. blocks], workers);
    }

    private List<(int Node, Vector3D Direction)> Constraints(Body<FluidPart> body)
    {
        List<(int, Vector3D)> constraints = [];
        foreach (FluidPart part in body.Parts)
        {
            foreach ((Region group, FluidBoundary stated) in part.Boundaries)
            {
                FluidBoundary kind = stated == FluidBoundary.FreeSurface && !surfaceWaves ? FluidBoundary.ZeroPressure : stated;
                FluidSurface surface = Claim(new(body, part, group, kind, part.Trace(body.Space, group)));
                if (kind == FluidBoundary.ZeroPressure) constraints.AddRange(body.Space.AlongAxes(surface.Cells, Axes.All));
                if (kind == FluidBoundary.FreeSurface) RequireLevel(surface);
                Surfaces.Add(surface);
            }
        }

        return constraints;
    }

    /// <summary>Records the condition on each facet, and drops the facets that have the same one already.</summary>
    private FluidSurface Claim(FluidSurface surface)
    {
        (Body<FluidPart> body, FluidPart part, Region group, FluidBoundary kind, CellSet cells) = surface;
        Mesh mesh = group.Mesh;
        return surface with
        {
            Cells = cells.Where(cell =>
            {
                var facet = new CellFacet(cells.Parents[cell], cells.Sides![cell]);
                if (kind != FluidBoundary.ZeroPressure && mesh.Facets.Across(facet.Cell, facet.Facet) is >= 0 and int other && body.Space.Layout.CellOfMeshCell[other] >= 0)
                {
                    throw new InvalidInputException(
                        $"The group '{group.Name}' has fluid on both sides at {body.Space.Layout.Describe(cells.Nodes[cell][0])}, so it is no boundary of '{part.Name}'. Choose an outer boundary, or mesh the two sides apart.");
                }

                if (conditions.TryAdd((mesh, facet), surface)) return true;
                FluidSurface earlier = conditions[(mesh, facet)];
                return earlier.Kind == kind
                    ? false
                    : throw new InvalidInputException($"A boundary of '{part.Name}' is both {earlier.Kind} (in '{earlier.Group.Name}') and {kind} (in '{group.Name}'). Give each facet one condition.");
            }),
        };
    }

    private void RequireLevel(FluidSurface surface)
    {
        if (gravity is not Vector3D down)
            throw new InvalidInputException($"The free surface '{surface.Group.Name}' of '{surface.Part.Name}' needs gravity. Give the model's gravity, or make it a zero-pressure boundary.");
        NodeLayout layout = surface.Body.Space.Layout;
        Span<Vector3D> buffer = stackalloc Vector3D[Element.MostNodes];
        for (int cell = 0; cell < surface.Cells.Count; cell++)
        {
            Element element = surface.Cells.Elements[cell];
            Vector3D centre = element.Map(layout.Gather(surface.Cells.Nodes[cell], buffer), element.Cell.Centre, out Jacobian jacobian);
            if (Vector3D.Dot(jacobian.Normal, down.Normalized()) > -0.9998)
            {
                throw new InvalidInputException(
                    $"The free surface '{surface.Group.Name}' of '{surface.Part.Name}' does not face up at {centre}, with gravity {down}. Check the group and the direction of gravity.");
            }
        }
    }
}
