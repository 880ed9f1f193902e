namespace Metriplex.LinearAlgebra.Dense;

/// <summary>A block size as a type argument, for which the JIT compiles a kernel with its short loops unrolled.</summary>
internal interface IBlockSize
{
    /// <summary>Whether a column may need more than four lanes.</summary>
    static abstract bool IsTall { get; }

    /// <summary>Returns the given size, as a constant if the type stands for one.</summary>
    static abstract int Of(int size);
}

internal readonly struct SizeOne : IBlockSize
{
    public static bool IsTall => false;

    public static int Of(int size) => 1;
}

internal readonly struct SizeTwo : IBlockSize
{
    public static bool IsTall => false;

    public static int Of(int size) => 2;
}

internal readonly struct SizeThree : IBlockSize
{
    public static bool IsTall => false;

    public static int Of(int size) => 3;
}

internal readonly struct SizeFour : IBlockSize
{
    public static bool IsTall => false;

    public static int Of(int size) => 4;
}

internal readonly struct SizeSix : IBlockSize
{
    public static bool IsTall => true;

    public static int Of(int size) => 6;
}

internal readonly struct AnySize : IBlockSize
{
    public static bool IsTall => true;

    public static int Of(int size) => size;
}
