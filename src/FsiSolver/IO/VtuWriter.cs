using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using FsiSolver.Elements;

namespace FsiSolver.IO;

/// <summary>Nodes and cells that are written one piece after another into one grid.</summary>
internal sealed record VtuPiece(Vector3D[] Nodes, Element[] Elements, IndexLists Cells);

/// <summary>A named array, made only when its turn comes. It has a stretch for each piece, and a null stretch is written as zeros.</summary>
internal sealed record VtuArray(string Name, int Components, Func<int, double[]?> Values, bool OnCells = false);

/// <summary>VTK's XML format for unstructured grids, with arrays in base 64 so that the file stays well-formed XML.</summary>
internal sealed class VtuWriter(Stream stream, VtuPiece[] pieces, bool singlePrecision)
{
    private readonly byte[] encoded = new byte[1 << 16];

    public void Write(IReadOnlyList<VtuArray> arrays, (string Name, double[] Values)? summary = null)
    {
        int nodes = pieces.Sum(piece => piece.Nodes.Length), cells = pieces.Sum(piece => piece.Elements.Length);
        Text($"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"{(BitConverter.IsLittleEndian ? "Little" : "Big")}Endian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n");
        if (summary is (string name, double[] values))
        {
            Text("<FieldData>\n");
            Array<double>("Float64", name, $"NumberOfTuples=\"{values.Length}\"", values);
            Text("</FieldData>\n");
        }

        Text($"<Piece NumberOfPoints=\"{nodes}\" NumberOfCells=\"{cells}\">\n<Points>\n");
        Array<Vector3D>("Float64", "Points", "NumberOfComponents=\"3\"", [.. pieces.SelectMany(piece => piece.Nodes)]);
        Text("</Points>\n<Cells>\n");
        WriteCells(cells);
        Text("</Cells>\n<PointData>\n");
        foreach (VtuArray array in arrays.Where(array => !array.OnCells)) Write(array, nodes);
        Text("</PointData>\n<CellData>\n");
        foreach (VtuArray array in arrays.Where(array => array.OnCells)) Write(array, cells);
        Text("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    /// <summary>A name as XML text; what XML cannot hold at all is replaced.</summary>
    public static string Escape(string text) => System.Security.SecurityElement.Escape(string.Concat(text.Select(letter => letter is < ' ' or > '\uFFFD' ? '?' : letter)));

    /// <summary>VTK's type, and for each of its nodes the one in Gmsh's order. VTK's wedges have the opposite orientation.</summary>
    private static (byte Type, int[]? Order) Describe(CellType type) => type switch
    {
        CellType.Point1 => (1, null),
        CellType.Line2 => (3, null),
        CellType.Line3 => (21, null),
        CellType.Triangle3 => (5, null),
        CellType.Triangle6 => (22, null),
        CellType.Quadrilateral4 => (9, null),
        CellType.Quadrilateral8 => (23, null),
        CellType.Quadrilateral9 => (28, null),
        CellType.Tetrahedron4 => (10, null),
        CellType.Tetrahedron10 => (24, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]),
        CellType.Hexahedron8 => (12, null),
        CellType.Hexahedron20 => (25, [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]),
        CellType.Hexahedron27 => (29, [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26]),
        CellType.Wedge6 => (13, [0, 2, 1, 3, 5, 4]),
        CellType.Wedge15 => (26, [0, 2, 1, 3, 5, 4, 7, 9, 6, 13, 14, 12, 8, 11, 10]),
        _ => (32, [0, 2, 1, 3, 5, 4, 7, 9, 6, 13, 14, 12, 8, 11, 10, 16, 17, 15]),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCells(int count)
    {
        (byte Type, int[]? Order)[] table = System.Array.ConvertAll(Enum.GetValues<CellType>(), Describe);
        int[] connectivity = new int[pieces.Sum(piece => piece.Cells.Items.Length)], ends = new int[count];
        var types = new byte[count];
        int written = 0, at = 0, offset = 0;
        foreach (VtuPiece piece in pieces)
        {
            for (int cell = 0; cell < piece.Elements.Length; cell++)
            {
                (types[written], int[]? order) = table[(int)piece.Elements[cell].Type];
                ReadOnlySpan<int> nodes = piece.Cells[cell];
                for (int a = 0; a < nodes.Length; a++) connectivity[at++] = offset + nodes[order?[a] ?? a];
                ends[written++] = at;
            }

            offset += piece.Nodes.Length;
        }

        Array<int>("Int32", "connectivity", "", connectivity);
        Array<int>("Int32", "offsets", "", ends);
        Array<byte>("UInt8", "types", "", types);
    }

    private void Write(VtuArray array, int count)
    {
        if (singlePrecision) Write<float>("Float32", array, count);
        else Write<double>("Float64", array, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write<T>(string type, VtuArray array, int count)
        where T : unmanaged, System.Numerics.INumberBase<T>
    {
        // ParaView takes only three components as a vector.
        int width = array.Components == 2 ? 3 : array.Components, first = 0;
        T[] rented = System.Buffers.ArrayPool<T>.Shared.Rent(count * width);
        Span<T> all = rented.AsSpan(0, count * width);
        all.Clear();
        for (int p = 0; p < pieces.Length; p++)
        {
            int size = array.OnCells ? pieces[p].Elements.Length : pieces[p].Nodes.Length;
            if (array.Values(p) is double[] values)
            {
                for (int i = 0; i < size; i++)
                    for (int c = 0; c < array.Components; c++) all[(first + i) * width + c] = T.CreateTruncating(values[i * array.Components + c]);
            }

            first += size;
        }

        Array<T>(type, array.Name, width > 1 ? $"NumberOfComponents=\"{width}\"" : "", all);
        System.Buffers.ArrayPool<T>.Shared.Return(rented);
    }

    private void Array<T>(string type, string name, string attributes, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Text($"<DataArray type=\"{type}\" Name=\"{Escape(name)}\" format=\"binary\" {attributes}>");
        ReadOnlySpan<byte> data = MemoryMarshal.AsBytes(values);

        // The length and the data are one base-64 stream: the first byte of data fills the length's last group of three.
        Encode([.. BitConverter.GetBytes((ulong)data.Length), .. data[..Math.Min(1, data.Length)]]);
        for (int at = 1, step = encoded.Length / 4 * 3; at < data.Length; at += step) Encode(data.Slice(at, Math.Min(step, data.Length - at)));
        Text("</DataArray>\n");
    }

    private void Encode(ReadOnlySpan<byte> data)
    {
        Base64.EncodeToUtf8(data, encoded, out _, out int written);
        stream.Write(encoded, 0, written);
    }

    private void Text(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
}
