using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace FsiSolver.Dense;

/// <summary>What the generic kernels need of a real or complex number, and of the memory that holds it.</summary>
internal static unsafe class Scalar
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Magnitude<T>(T value)
        where T : INumberBase<T> => RealPart(T.Abs(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double RealPart<T>(T value)
        where T : INumberBase<T> => typeof(T) == typeof(double) ? (double)(object)value : double.CreateTruncating(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T From<T>(double value)
        where T : INumberBase<T> => typeof(T) == typeof(double) ? (T)(object)value : T.CreateTruncating(value);

    /// <summary>A hint only: any address is safe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported) Sse.Prefetch0(address);
    }

    /// <summary>The next cache-line boundary, at most 63 bytes on.</summary>
    public static T* Align<T>(T* address)
        where T : unmanaged => (T*)(((nuint)address + 63) & ~(nuint)63);
}
