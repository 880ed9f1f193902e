namespace Metriplex.Meshes;

/// <summary>Hashes that are the same on every machine and in every release, since seeds and checkpoints rely on them.</summary>
internal static class StableHash
{
    /// <summary>Folds a word into a hash with the mixing function of Steele, Lea and Flood's SplitMix64.</summary>
    public static ulong Add(ulong hash, long word)
    {
        ulong z = (hash ^ (ulong)word) + 0x9E3779B97F4A7C15;
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
        z = (z ^ z >> 27) * 0x94D049BB133111EB;
        return z ^ z >> 31;
    }

    /// <summary>A number in [0, 1).</summary>
    public static double Uniform(long seed, int stream, int index) => (Add(Add(Add(0, seed), stream), index) >> 11) / (double)(1L << 53);
}
