using FsiSolver.Meshes;

namespace FsiSolver.IO;

/// <summary>Reads meshes.</summary>
public static class MeshFile
{
    /// <summary>Reads a Gmsh file of version 2.2 or 4.1, as text or binary. Its physical groups become the groups of the mesh.</summary>
    /// <exception cref="InputFileException">The file is missing, damaged or of another format, or a cell is degenerate or tangled.</exception>
    public static Mesh Read(string path) => new GmshReader(new(path, InputFile.Read(path))).Read();
}
