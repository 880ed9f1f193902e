namespace Metriplex.Compiler.Emission;

/// <summary>Writes sums of products. In a kernel that steps run, each product is fused with its addition.</summary>
internal static class Accumulation
{
    /// <summary>The JIT turns it into one instruction where the processor has one, and into two elsewhere.</summary>
    public const string Fused = "MultiplyAddEstimate";

    /// <summary>A start, if there is one, plus some products. No factor may need brackets.</summary>
    public static string Sum(string? start, IEnumerable<(string Left, string Right)> products, bool fuses) => products.Aggregate(
        start,
        (sum, product) => sum is null ? $"{product.Left} * {product.Right}"
            : fuses ? $"{Fused}({product.Left}, {product.Right}, {sum})"
            : $"{sum} + {product.Left} * {product.Right}")!;

    /// <summary>A number in every lane.</summary>
    public static string Broadcast(string number) => $"Vector.Create({number})";
}
