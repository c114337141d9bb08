using FsiSolver.Elements;
using FsiSolver.Forms;

namespace FsiSolver.Coupling;

/// <summary>
/// Integrated mortar as a frame: ∫ Nᵢ·u dA is the same on both sides for each shape function Nᵢ of the first. The functions add up
/// to 1 and the normals are the facets' own, so what one side sweeps the other sweeps too, on any meshes.
/// </summary>
internal static class MortarFrame
{
    public static LinkSet Of(Wall wall, Contact[] contacts, bool tie)
    {
        var links = new LinkSet();
        bool[] touched = wall.Touched(contacts);
        Dictionary<(int Test, int Axis), (Multiplier First, Multiplier Second)> pairs = [];
        (Multiplier First, Multiplier Second) Pair(Facet facet, int a, int axis)
        {
            int normal = wall.NormalsOf(facet)[a];
            if (pairs.TryGetValue((tie ? facet.Nodes[a] : normal, axis), out var pair)) return pair;
            Vector3D direction = tie ? Vector3D.Unit(axis) : wall.Normals[normal].Direction;
            pair = pairs[(tie ? facet.Nodes[a] : normal, axis)] = (links.Add(0, facet.Positions[a], direction), links.Add(1, facet.Positions[a], direction));
            int frame = links.AddFrame(facet.Positions[a]);
            pair.First.Normal = normal;
            pair.First.L.Add((frame, 1));
            pair.Second.L.Add((frame, 1));
            return pair;
        }

        foreach (Contact contact in contacts)
        {
            Facet facet = contact.Facet;
            for (int axis = 0; axis < (tie ? facet.Skin.Components : 1); axis++)
            {
                (Multiplier First, Multiplier Second)[] tests = [.. Enumerable.Range(0, facet.Nodes.Length).Select(a => Pair(facet, a, axis))];
                contact.ForEachPoint((point, here, there) =>
                {
                    for (int a = 0; a < tests.Length; a++)
                    {
                        Vector3D force = point.Weight * here[a].Value * (tie ? tests[a].First.Direction : point.Normal);
                        contact.Other.Spread(there, force, tests[a].Second.AddToB);
                        if (!tie) continue;
                        facet.Spread(here, force, tests[a].First.AddToB);
                        tests[a].First.Area += point.Weight / tests.Length;
                    }
                });
            }
        }

        // A fluid's facets are integrated whole: what no solid covers is a rigid wall.
        foreach (Facet facet in tie ? [] : wall.Facets)
        {
            int[] wet = [.. Enumerable.Range(0, facet.Nodes.Length).Where(a => touched[wall.NormalsOf(facet)[a]])];
            Tabulation rule = facet.Element.Tabulate(2 * facet.Element.Order + 2);
            for (int q = 0; wet.Length > 0 && q < rule.Count; q++)
            {
                var jacobian = new Jacobian(facet.Positions, rule.Gradients(q), facet.Element.Dimension);
                Shape[] shapes = Shape.At(facet.Element, facet.Positions, rule.Points[q]);

                // Beside a rigid wall, the wet nodes take over the functions of the dry ones, so that the sum is still 1.
                double rest = (1 - wet.Sum(a => shapes[a].Value)) / wet.Length, weight = rule.Weights[q] * jacobian.Determinant;
                foreach (int a in wet)
                {
                    Multiplier test = Pair(facet, a, 0).First;
                    facet.Spread(shapes, weight * (shapes[a].Value + rest) * jacobian.Normal, test.AddToB);
                    test.Area += weight / wet.Length;
                }
            }
        }

        foreach ((Multiplier first, Multiplier second) in pairs.Values)
        {
            second.Area = first.Area;
            foreach (Multiplier multiplier in (ReadOnlySpan<Multiplier>)[first, second])
                foreach (int index in multiplier.B.Keys.ToArray()) multiplier.B[index] /= first.Area;
        }

        return links;
    }
}
