using Metriplex.Cli.Commands;
using Metriplex.Cli.Host;
using Metriplex.Cli.Tests.Support;

namespace Metriplex.Cli.Tests.Clusters;

/// <summary>Compares runs on several ranks with serial ones.</summary>
public abstract class ClusterWorkspace : Workspace
{
    protected static string Shipped(string path) => Path.Combine(AppContext.BaseDirectory, "models", path + ".toml");

    /// <summary>Runs a command on threads, and gives what rank 0 has printed. All must end with the same status.</summary>
    protected static Result OnThreads(int count, params string[] arguments)
    {
        Result[] results = ThreadRanks.Run(count, ranks =>
        {
            using StringWriter output = new(), error = new();
            int status = Application.Run(arguments, new Terminal(output, error) { Ranks = ranks });
            return new Result(status, output.ToString(), error.ToString());
        });
        Assert.All(results, result => Assert.True(result.Status == results[0].Status, result.Error + results[0].Error));
        return results[0];
    }

    protected static void AssertDone(Result result) => Assert.True(result.Status == 0, $"Exit {result.Status}: {result.Error}");

    /// <summary>Every table agrees, to a share of the largest number in its column or of 1, and so do the laws and the sizes.</summary>
    protected static void AssertSameResults(string expected, string actual, double share = 1e-9)
    {
        foreach (string file in Directory.GetFiles(expected, "*.csv"))
        {
            (Table wanted, Table found) = (new(file), new(Path.Combine(actual, Path.GetFileName(file))));
            Assert.Equal(wanted.Header, found.Header);
            Assert.Equal(wanted.Count, found.Count);

            // The residual of a law is nothing but round-off.
            foreach (string column in wanted.Header.Except(["iterations", "entropy_residual"]))
            {
                double allowed = share * wanted[column].Where(double.IsFinite).Append(1).Max(Math.Abs);
                Assert.All(wanted[column].Zip(found[column]), pair => Assert.True(
                    pair.First.Equals(pair.Second) || Math.Abs(pair.First - pair.Second) <= allowed, $"{column} of {file}: {pair}"));
            }
        }

        Assert.All(
            (string[])["status", "nodes", "steps", "laws"],
            key => Assert.Equal(Summary(expected).GetProperty(key).ToString(), Summary(actual).GetProperty(key).ToString()));
    }
}
