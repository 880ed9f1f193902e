using System.Runtime.InteropServices;
using Metriplex.IO;
using static System.FormattableString;

namespace Metriplex.Cli.Reports;

/// <summary>The part of a report that shows the fields over time, with as many points and frames as its budget allows.</summary>
internal sealed class FieldSection
{
    private const int ValueBytes = 6_700_000, MaxFields = 64, MaxFrames = 400, MaxFieldFrames = 12_000, MaxLinePoints = 4096;

    // Points give way to frames up to this many, which is the default output.
    private const int PreferredFrames = 51;

    private readonly FrameReader reader;
    private readonly VtkCollection collection;
    private readonly IReadOnlyDictionary<string, int> vectorComponents;
    private readonly List<string> notes = [];
    private readonly List<double> times = [];
    private readonly List<Film> films = [];

    private FieldSection(RunReportData data, VtkCollection collection)
    {
        reader = new FrameReader(data.Space, data.HasJumps, mayThin: data.IsShared);
        (this.collection, vectorComponents) = (collection, data.VectorComponents);
    }

    private Mesh Mesh => reader.Mesh.Space.Mesh;

    private bool IsStraightLine => Mesh.Dimension == 1 && !Mesh.IsCurved;

    private string Kind => (Mesh.Dimension, Mesh.CoordinateCount) switch
    {
        _ when IsStraightLine => Mesh.IsEmbedded ? "slope" : "line",
        (1, 2) => "network",
        (1, _) => "wire",
        (2, 2) => "plane",
        (2, _) => "surface",
        _ => "body",
    };

    // A line shows steps that a colour would hide.
    private int BytesPerValue => IsStraightLine ? 2 : 1;

    public static void Add(ReportPage page, RunReportData data, string collectionPath)
    {
        try
        {
            var collection = VtkCollection.Load(collectionPath);
            if (collection.Times.Count > 0)
            {
                new FieldSection(data, collection).AddTo(page);
            }
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            page.Text("p", $"The fields cannot be shown. {error.Message}", "note");
        }
    }

    private static string Base64(MemoryStream bytes) => Convert.ToBase64String(bytes.GetBuffer(), 0, (int)bytes.Length);

    private static double[] Measure(double[] vectors, Func<Point, double> measure)
    {
        double[] values = new double[vectors.Length / FrameValues.VectorComponents];
        for (int node = 0; node < values.Length; node++)
        {
            values[node] = measure(Point.At(vectors, node));
        }

        return values;
    }

    private static void AddGeometry(ReportPage page, Picture picture)
    {
        using var points = new MemoryStream();
        double[] bounds = new double[6], coordinate = new double[picture.PointCount];
        for (int axis = 0; axis < 3; axis++)
        {
            for (int point = 0; point < coordinate.Length; point++)
            {
                coordinate[point] = picture.Coordinates[3 * point + axis];
            }

            (bounds[2 * axis], bounds[2 * axis + 1]) = Quantizer.Write(points, coordinate, bytesPerValue: 2);
        }

        ushort[] cells = new ushort[picture.Cells.Length];
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = (ushort)picture.Cells[i];
        }

        page.Markup(" data-bounds=\"", ReportPage.Base64(bounds), "\" data-points=\"", Base64(points));
        page.Markup("\" data-cells=\"", Convert.ToBase64String(MemoryMarshal.AsBytes(cells.AsSpan())), "\"");
    }

    private void AddTo(ReportPage page)
    {
        int frames = collection.Times.Count;
        int lastWhole = Enumerable.Range(0, frames).LastOrDefault(frame => PvtuFile.IsWhole(collection.FramePath(frame)));
        foreach (var (name, _) in Scalars(lastWhole))
        {
            if (films.Count == MaxFields)
            {
                notes.Add(Invariant($"Only the first {MaxFields} fields are shown."));
                break;
            }

            films.Add(new Film(name));
        }

        int valuesPerField = ValueBytes / BytesPerValue / Math.Max(1, films.Count);
        int points = valuesPerField / Math.Min(frames, PreferredFrames);
        Picture picture = IsStraightLine
            ? LinePicture.Create(reader.Mesh, Math.Min(points, MaxLinePoints))
            : SurfacePicture.Create(reader.Mesh, Math.Min(points, Picture.MaxPoints));
        int shown = Math.Min(Math.Min(frames, MaxFrames), Math.Min(valuesPerField / picture.PointCount, MaxFieldFrames / Math.Max(1, films.Count)));
        for (int i = 0; i < shown; i++)
        {
            AddFrame(picture, shown == 1 ? 0 : (int)((long)i * (frames - 1) / (shown - 1)));
        }

        if (picture.IsThinned || reader.IsThinned || times.Count < frames)
        {
            notes.Add(Invariant($"This shows {times.Count:N0} of {frames:N0} frames, at {picture.PointCount:N0} points. Open solution.pvd in ParaView for the full data."));
        }

        Write(page, picture);
    }

    /// <summary>The fields of a frame, with each vector as its length and then its components.</summary>
    private IEnumerable<(string Name, double[] Values)> Scalars(int frame)
    {
        foreach (var (name, values) in reader.Read(collection.FramePath(frame)))
        {
            if (values.Length == reader.Mesh.NodeCount)
            {
                yield return (name, values);
                continue;
            }

            // Unlike a sum of squares, this holds for values of any size.
            yield return ($"|{name}|", Measure(values, vector => double.Hypot(double.Hypot(vector.X, vector.Y), vector.Z)));
            foreach (int axis in Enumerable.Range(0, vectorComponents.GetValueOrDefault(name, FrameValues.VectorComponents)))
            {
                yield return ($"{name}.{"xyz"[axis]}", Measure(values, vector => vector[axis]));
            }
        }
    }

    private void AddFrame(Picture picture, int frame)
    {
        var samples = new List<double[]>();
        try
        {
            foreach (var (_, values) in Scalars(frame))
            {
                if (samples.Count < films.Count)
                {
                    samples.Add(picture.Sample(values));
                }
            }
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            // A user may delete frames to save space. The note on how many are shown covers that.
            return;
        }

        if (samples.Count == films.Count)
        {
            times.Add(collection.Times[frame]);
            for (int field = 0; field < films.Count; field++)
            {
                var (low, high) = Quantizer.Write(films[field].Levels, samples[field], BytesPerValue);
                films[field].Ranges.Add(low);
                films[field].Ranges.Add(high);
            }
        }
    }

    private void Write(ReportPage page, Picture picture)
    {
        page.Markup("<section id=\"fields\" data-kind=\"", Kind);
        page.Markup("\" data-times=\"", ReportPage.Base64(CollectionsMarshal.AsSpan(times)), "\"");
        AddGeometry(page, picture);
        page.Markup(">\n", ReportPage.Asset("fields.html"));
        foreach (Film film in films)
        {
            page.Markup("<div hidden class=\"film\" data-name=\"", ReportPage.Name(film.Name), "\" data-ranges=\"");
            page.Markup(ReportPage.Base64(CollectionsMarshal.AsSpan(film.Ranges)), "\" data-levels=\"", Base64(film.Levels), "\"></div>\n");
        }

        notes.ForEach(note => page.Text("p", note, "note"));
        page.Markup("</section>\n");
    }

    /// <summary>One field's frames: the lowest and highest value of each, and each point's level between them.</summary>
    private sealed record Film(string Name)
    {
        public List<double> Ranges { get; } = [];

        public MemoryStream Levels { get; } = new();
    }
}
