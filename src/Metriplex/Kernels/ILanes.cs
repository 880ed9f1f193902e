namespace Metriplex.Kernels;

/// <summary>What <see cref="Elementary{T}"/> needs of a vector of doubles. A mask has all bits set in the lanes where it holds.</summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator &(T a, T b);

    static abstract T operator ^(T a, T b);

    /// <summary>Moves the bits of each lane.</summary>
    static abstract T operator <<(T a, int bits);

    static abstract T operator >>>(T a, int bits);

    /// <summary>Adds the bits of each lane as whole numbers.</summary>
    static abstract T AddBits(T a, T b);

    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Abs(T a);

    static abstract T Less(T a, T b);

    static abstract bool AllLess(T a, T b);

    static abstract T Select(T mask, T then, T otherwise);
}
