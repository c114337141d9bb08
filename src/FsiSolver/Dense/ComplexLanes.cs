using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FsiSolver.Dense;

/// <summary>Two complex numbers in an AVX2 register, each as its real and imaginary part.</summary>
internal readonly unsafe struct ComplexLanes : ILanes<Complex, Vector256<double>>
{
    public static int Count => 2;

    public static int TileColumns => 4;

    public static Vector256<double> Load(Complex* source) => Vector256.Load((double*)source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Broadcast(Complex value) => Vector256.Create(Vector128.Create(value.Real, value.Imaginary));

    public static void Store(Vector256<double> value, Complex* target) => value.Store((double*)target);

    public static Vector256<double> Add(Vector256<double> a, Vector256<double> b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Multiply(Vector256<double> a, Vector256<double> b) => MultiplyAdd(a, b, default);

    // The inner call negates c's real parts and the outer one negates them back, which gives the product its minus sign.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Fma.MultiplyAddSubtract(a, Avx.DuplicateEvenIndexed(b), Fma.MultiplyAddSubtract(Avx.Permute(a, 0b0101), Avx.Permute(b, 0b1111), c));

    // The largest real and imaginary parts overstate the magnitude by at most √2, which only makes a pivot test stricter.
    public static Vector256<double> MaxMagnitude(Vector256<double> largest, Vector256<double> next) => Vector256.MaxNative(largest, Vector256.Abs(next));

    public static Complex Sum(Vector256<double> value) => new(value[0] + value[2], value[1] + value[3]);
}
