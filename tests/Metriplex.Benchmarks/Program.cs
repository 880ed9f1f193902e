using System.Globalization;
using Metriplex.Benchmarks;

CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

var suites = new OrderedDictionary<string, Action<TextWriter>>
{
    ["peers"] = PeerSuite.Run,
    ["fine"] = PeerSuite.Fine,
    ["vectors"] = PeerSuite.Vectors,
    ["scaling"] = SizeSuites.Scaling,
    ["stiff"] = SizeSuites.Stiff,
    ["refinement"] = SizeSuites.Refinement,
    ["phases"] = SizeSuites.Phases,
    ["ranks"] = ClusterSuites.Ranks,
    ["traffic"] = ClusterSuites.Traffic,
    ["startup"] = LatencySuites.Startup,
    ["compiler"] = LatencySuites.Compiler,
    ["cholesky"] = CholeskySuite.Run,
    ["factorizations"] = FactorizationSuite.Run,
};

if (args.FirstOrDefault(name => !suites.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no suite '{unknown}'. Name any of {string.Join(", ", suites.Keys)}, or none to run them all.");
    return 2;
}

foreach (var name in args.Length > 0 ? args : [.. suites.Keys])
{
    Console.WriteLine($"## {name}");
    Console.WriteLine();
    suites[name](Console.Out);
    Console.WriteLine();
}

return 0;
