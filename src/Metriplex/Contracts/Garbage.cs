namespace Metriplex;

/// <summary>The time loop allocates nothing, so no collection would give back what set-up and output leave behind.</summary>
internal static class Garbage
{
    private const long LargeHeap = 512L << 20;

    /// <summary>Returns unused memory to the system, in a run that is large enough for that to matter.</summary>
    public static void Return()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) > LargeHeap)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        }
    }
}
