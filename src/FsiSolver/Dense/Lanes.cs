using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FsiSolver.Dense;

/// <summary>
/// One kind of vector register. The kernels are written once against this, and the JIT compiles a copy for each
/// instruction set and scalar type.
/// </summary>
internal unsafe interface ILanes<T, TVector>
    where T : unmanaged
    where TVector : unmanaged
{
    /// <summary>Scalars in a register.</summary>
    static abstract int Count { get; }

    /// <summary>Columns of the product tile, which is three registers tall: 8 with 32 registers, 4 with 16.</summary>
    static abstract int TileColumns { get; }

    static abstract TVector Load(T* source);

    static abstract TVector Broadcast(T value);

    static abstract void Store(TVector value, T* target);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Multiply(TVector a, TVector b);

    /// <summary>a·b + c.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    /// <summary>Lane by lane, a number whose magnitude is the larger of the two.</summary>
    static abstract TVector MaxMagnitude(TVector largest, TVector next);

    static abstract T Sum(TVector value);
}

/// <summary>AVX-512: a 24 × 8 tile.</summary>
internal readonly unsafe struct Avx512Lanes : ILanes<double, Vector512<double>>
{
    public static int Count => 8;

    public static int TileColumns => 8;

    public static Vector512<double> Load(double* source) => Vector512.Load(source);

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static void Store(Vector512<double> value, double* target) => value.Store(target);

    public static Vector512<double> Add(Vector512<double> a, Vector512<double> b) => a + b;

    public static Vector512<double> Multiply(Vector512<double> a, Vector512<double> b) => a * b;

    public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) => Avx512F.FusedMultiplyAdd(a, b, c);

    public static Vector512<double> MaxMagnitude(Vector512<double> largest, Vector512<double> next) => Vector512.MaxNative(largest, Vector512.Abs(next));

    public static double Sum(Vector512<double> value) => Vector512.Sum(value);
}

/// <summary>AVX2 with FMA: a 12 × 4 tile.</summary>
internal readonly unsafe struct Avx2Lanes : ILanes<double, Vector256<double>>
{
    public static int Count => 4;

    public static int TileColumns => 4;

    public static Vector256<double> Load(double* source) => Vector256.Load(source);

    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static void Store(Vector256<double> value, double* target) => value.Store(target);

    public static Vector256<double> Add(Vector256<double> a, Vector256<double> b) => a + b;

    public static Vector256<double> Multiply(Vector256<double> a, Vector256<double> b) => a * b;

    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) => Fma.MultiplyAdd(a, b, c);

    public static Vector256<double> MaxMagnitude(Vector256<double> largest, Vector256<double> next) => Vector256.MaxNative(largest, Vector256.Abs(next));

    public static double Sum(Vector256<double> value) => Vector256.Sum(value);
}

/// <summary>Arm Neon: a 6 × 8 tile. It is written in cross-platform vectors, so any machine can test it.</summary>
internal readonly unsafe struct NeonLanes : ILanes<double, Vector128<double>>
{
    public static int Count => 2;

    public static int TileColumns => 8;

    public static Vector128<double> Load(double* source) => Vector128.Load(source);

    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static void Store(Vector128<double> value, double* target) => value.Store(target);

    public static Vector128<double> Add(Vector128<double> a, Vector128<double> b) => a + b;

    public static Vector128<double> Multiply(Vector128<double> a, Vector128<double> b) => a * b;

    public static Vector128<double> MultiplyAdd(Vector128<double> a, Vector128<double> b, Vector128<double> c) => Vector128.MultiplyAddEstimate(a, b, c);

    public static Vector128<double> MaxMagnitude(Vector128<double> largest, Vector128<double> next) => Vector128.MaxNative(largest, Vector128.Abs(next));

    public static double Sum(Vector128<double> value) => Vector128.Sum(value);
}

/// <summary>No vector registers: a 3 × 4 tile, for any processor and any scalar type.</summary>
internal readonly unsafe struct ScalarLanes<T> : ILanes<T, T>
    where T : unmanaged, INumberBase<T>
{
    public static int Count => 1;

    public static int TileColumns => 4;

    public static T Load(T* source) => *source;

    public static T Broadcast(T value) => value;

    public static void Store(T value, T* target) => *target = value;

    public static T Add(T a, T b) => a + b;

    public static T Multiply(T a, T b) => a * b;

    public static T MultiplyAdd(T a, T b, T c) => a * b + c;

    public static T MaxMagnitude(T largest, T next) => Scalar.Magnitude(next) > Scalar.Magnitude(largest) ? next : largest;

    public static T Sum(T value) => value;
}
