using FsiSolver.Coupling;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Sparse;

namespace FsiSolver.Models;

/// <summary>All wetted surfaces of a model, and what looks amiss about them.</summary>
internal sealed class InterfaceSystem
{
    /// <summary>A gap up to this share of the facets' size was probably meant to be closed.</summary>
    private const double NearShare = 0.5;

    private readonly SolidSystem solids;
    private readonly FluidSystem fluids;
    private readonly Workers workers;
    private readonly Dictionary<FunctionSpace, Func<int, Part>> partOfCell = [];

    /// <exception cref="InvalidInputException">Solids and fluids touch nowhere, or a surface named as wetted is not covered.</exception>
    public InterfaceSystem(CoupledModel model, SolidSystem solids, FluidSystem fluids, List<string> warnings, Workers workers)
    {
        (this.solids, this.fluids, this.workers) = (solids, fluids, workers);
        (Facet[] solidSkin, Facet[] wettable) = Skin(solids.Bodies);
        (Facet[] fluidSkin, Facet[] wetting) = Skin(fluids.Bodies);
        wetting = [.. wetting.Where(IsWall)];

        var search = new FacetSearch(wettable);
        List<Overlap>[] overlaps = search.Against(wetting, model.Coupling.Tolerance, FacetSearch.DefaultShare, workers);
        Contacts = Contact.Of(overlaps, workers);
        Summaries = Summarize(Contacts);
        Contact[] missed = Contact.Of(search.Against([.. wetting.Where((_, i) => overlaps[i].Count == 0)], null, NearShare, workers), workers);
        RequireContact(wetting, missed);
        foreach (InterfaceSummary near in Summarize(missed))
        {
            warnings.Add(
                $"An area of {near.Area.Show(4)} of '{near.Fluid}' is within {near.LargestGap.Show(3)} of '{near.Solid}' without touching it, and was taken as a rigid wall. " +
                "If it is meant to be wetted, close the gap or raise the coupling tolerance.");
        }

        foreach (FluidPart part in fluids.Bodies.Where(body => Contacts.Length > 0 && Contacts.All(contact => contact.Facet.Space != body.Space)).SelectMany(body => body.Parts))
            warnings.Add($"'{part.Name}' touches no solid.");
        WarnOfSeams(solidSkin, "so they are not bonded there", warnings);
        HashSet<Facet> wet = [.. Contacts.Select(contact => contact.Facet)];
        WarnOfSeams([.. fluidSkin.Where(facet => IsWall(facet) && !wet.Contains(facet))], "so a rigid wall stands between them", warnings);
    }

    /// <summary>Each fluid facet with each solid facet that it meets.</summary>
    public Contact[] Contacts { get; }

    public InterfaceSummary[] Summaries { get; }

    public Part PartOf(Facet facet) => partOfCell[facet.Space](facet.Side.Cell);

    /// <summary>C, with a row for each unknown of the solids and a column for each of the fluids.</summary>
    public SparseMatrix AssembleCoupling() => BlockSum.Of(
        solids.Size,
        fluids.Size,
        [
            .. from solid in solids.Bodies
               from fluid in fluids.Bodies
               let surface = new WettedSurface(solid.Space, fluid.Space, [.. Contacts.Where(contact => contact.Other.Space == solid.Space && contact.Facet.Space == fluid.Space)])
               select new Placed(surface.CouplingMatrix(), solid.Offset, fluid.Offset),
        ],
        workers);

    private bool IsWall(Facet facet) => fluids.ConditionOn(facet.Space.Region.Mesh, facet.Side) is null;

    /// <summary>The outer facets, and those of them that may be wetted.</summary>
    private (Facet[] All, Facet[] Open) Skin<TPart>(Body<TPart>[] bodies)
        where TPart : Part
    {
        List<Facet> all = [], open = [];
        foreach (Body<TPart> body in bodies)
        {
            partOfCell[body.Space] = body.PartOfCell;
            HashSet<CellFacet> named =
            [
                .. from part in body.Parts
                   from surface in part.WettedGroups
                   let cells = part.Trace(body.Space, surface)
                   from cell in Enumerable.Range(0, cells.Count)
                   select new CellFacet(cells.Parents[cell], cells.Sides![cell]),
            ];
            Facet[] facets = Facet.Around(body.Space, workers);
            all.AddRange(facets);
            open.AddRange(facets.Where(facet => PartOf(facet).WettedGroups.Count == 0 || named.Contains(facet.Side)));
        }

        return ([.. all], [.. open]);
    }

    private InterfaceSummary[] Summarize(Contact[] contacts) =>
    [
        .. contacts
            .GroupBy(contact => (Solid: PartOf(contact.Other).Name, Fluid: PartOf(contact.Facet).Name))
            .Select(pair => new InterfaceSummary(pair.Key.Solid, pair.Key.Fluid, pair.Sum(contact => contact.Area), pair.Max(contact => contact.Gap)))
            .OrderBy(summary => summary.Solid, StringComparer.Ordinal).ThenBy(summary => summary.Fluid, StringComparer.Ordinal),
    ];

    private void RequireContact(Facet[] wetting, Contact[] missed)
    {
        if (solids.Bodies.Length > 0 && fluids.Bodies.Length > 0 && Contacts.Length == 0)
        {
            throw new InvalidInputException(
                $"The solids and fluids touch nowhere: {Extent(solids.Bodies)}, and {Extent(fluids.Bodies)}. " +
                (missed.Length > 0
                    ? $"They face each other across a gap of up to {missed.Max(contact => contact.Gap).Show(3)}; close it, or raise the coupling tolerance above that."
                    : "Check that the meshes have one unit and one origin, and that the wetted boundary has no other condition."));
        }

        ILookup<Facet, Contact> contactsOf = Contacts.ToLookup(contact => contact.Facet);
        foreach (IGrouping<Part, Facet> named in wetting.GroupBy(PartOf).Where(facets => facets.Key.WettedGroups.Count > 0))
        {
            double Uncovered(Facet facet) => facet.Measure - contactsOf[facet].Sum(contact => contact.Area);
            if (named.Sum(Uncovered) <= 1e-4 * named.Sum(facet => facet.Measure)) continue;
            throw new InvalidInputException(
                $"The wetted surface of '{named.Key.Name}' has an uncovered area of {named.Sum(Uncovered).Show(4)}, for one near {named.MaxBy(Uncovered)!.Box.Centre}: no solid lies against it. " +
                "Name only what the solids cover, or raise the coupling tolerance.");
        }
    }

    private static string Extent<TPart>(Body<TPart>[] bodies)
        where TPart : Part =>
        string.Join(", ", bodies.Select(body => Box.Around(body.Space.Nodes) is var box ? $"{Text.Quoted(body.Parts.Select(part => part.Name))} spans {box.Min} to {box.Max}" : ""));

    /// <summary>Faces that lie against each other without common nodes are most often a mesh that was not merged.</summary>
    private void WarnOfSeams(Facet[] facets, string consequence, List<string> warnings)
    {
        List<Overlap>[] overlaps = new FacetSearch(facets).Against(facets, null, 1e-3, workers);
        IEnumerable<Overlap> seams = overlaps.SelectMany(own => own).Where(overlap => !overlap.Patch.Facet.SharesNodeWith(overlap.Other.Facet) || overlap.Gap <= 1e-3 * overlap.Patch.Facet.Size);
        foreach (IGrouping<(string Here, string There), Overlap> seam in seams.GroupBy(overlap => (PartOf(overlap.Patch.Facet).Name, PartOf(overlap.Other.Facet).Name)))
        {
            if (string.CompareOrdinal(seam.Key.Here, seam.Key.There) > 0) continue;
            string who = seam.Key.Here == seam.Key.There ? $"Two faces of '{seam.Key.Here}'" : $"'{seam.Key.Here}' and '{seam.Key.There}'";
            warnings.Add($"{who} touch near {seam.First().Patch.Facet.Box.Centre} without sharing nodes, {consequence}. Merge the nodes if they are meant to be joined.");
        }
    }
}
