using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Metriplex.Spaces;

namespace Metriplex.IO;

/// <summary>Reads one field, with its mesh, from a VTK unstructured grid that any program may have written.</summary>
internal sealed class VtuFieldReader
{
    public const int LimitMegabytes = 512;

    // What a point or a cell takes while it is read and located, at the least.
    private const int BytesPerItem = 200;
    private const int MostPointsPerCell = 20;

    private readonly List<double> coordinates = [];
    private readonly List<double> values = [];
    private readonly List<(LagrangeElement Element, int[] Points)> simplices = [];
    private readonly Dictionary<(int Number, int Points), VtkCellType?> types = [];

    private double items;

    /// <summary>Reads a scalar, or one component of a vector.</summary>
    public static StoredField Read(string path, string name) => Read(path, new VtuFieldChoice(name, Components: null));

    /// <exception cref="InvalidDataException">The file is damaged, of another kind or too large, or it lacks the field.</exception>
    public static StoredField Read(string path, VtuFieldChoice field)
    {
        var reader = new VtuFieldReader();
        (XElement root, ReadOnlyMemory<byte> appended) = Open(path);
        if (root.Element("PUnstructuredGrid") is not { } list)
        {
            reader.AddFile(root, appended, field);
        }
        else
        {
            foreach (string source in list.Elements("Piece").Select(piece => (string?)piece.Attribute("Source") ?? ""))
            {
                string file = Path.Combine(Path.GetDirectoryName(path)!, source);
                (root, appended) = File.Exists(file) ? Open(file) : throw new InvalidDataException($"Its piece '{source}' is missing.");
                reader.AddFile(root, appended, field);
            }
        }

        int dimension = reader.simplices.Select(simplex => simplex.Element.Dimension).DefaultIfEmpty().Max();
        reader.simplices.RemoveAll(simplex => simplex.Element.Dimension < dimension);
        return dimension == 0 || !reader.coordinates.TrueForAll(double.IsFinite)
            ? throw new InvalidDataException(dimension == 0 ? "It has no cells." : "Some of its coordinates are not finite.")
            : new StoredField([.. reader.coordinates], [.. reader.values], reader.simplices);
    }

    /// <summary>Raw appended data are no XML, so they are cut off before the rest is parsed.</summary>
    private static (XElement Root, ReadOnlyMemory<byte> Appended) Open(string path)
    {
        byte[] bytes = new FileInfo(path).Length <= (long)LimitMegabytes << 20
            ? File.ReadAllBytes(path)
            : throw new InvalidDataException($"It is too large: the limit is {LimitMegabytes} MB.");
        int tag = bytes.AsSpan().IndexOf("<AppendedData"u8), underscore = tag < 0 ? -1 : Array.IndexOf(bytes, (byte)'_', tag);
        byte[] xml = underscore < 0 ? bytes : [.. bytes.AsSpan(0, underscore), .. "</AppendedData></VTKFile>"u8];
        try
        {
            using var reader = XmlReader.Create(new MemoryStream(xml), new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit });
            return (XElement.Load(reader), underscore < 0 ? default : bytes.AsMemory(underscore + 1));
        }
        catch (XmlException error)
        {
            throw new InvalidDataException(
                bytes.AsSpan().StartsWith("# vtk"u8)
                    ? "This is a legacy VTK file. Save it as a .vtu file."
                    : $"It is damaged, cut short or no .vtu file: its XML fails on line {error.LineNumber}.",
                error);
        }
    }

    private static int Count(XElement piece, string attribute) =>
        int.TryParse((string?)piece.Attribute(attribute), CultureInfo.InvariantCulture, out int count) && count >= 0
            ? count
            : throw new InvalidDataException($"A piece has no valid {attribute}.");

    private static XElement? Find(XElement piece, string section, string? name) => piece.Element(section)?.Elements("DataArray")
        .FirstOrDefault(array => name is null || (string?)array.Attribute("Name") == name);

    private void AddFile(XElement root, ReadOnlyMemory<byte> appended, VtuFieldChoice field)
    {
        XElement[] pieces = [.. root.Element("UnstructuredGrid")?.Elements("Piece") ?? throw new InvalidDataException(
            (string?)root.Attribute("type") == "Collection"
                ? "This is a list of frames. Name one of the .vtu files that it lists."
                : "This is no unstructured grid of VTK. Save it as a .vtu file.")];
        items += pieces.Sum(piece => (double)Count(piece, "NumberOfPoints") + Count(piece, "NumberOfCells"));
        if (items * BytesPerItem > MemoryBudget.OfMachine.AvailableBytes || items * MostPointsPerCell * sizeof(double) > Array.MaxLength)
        {
            throw new InvalidDataException(FormattableString.Invariant($"Its {items:N0} points and cells would not fit in memory."));
        }

        var decoder = new VtuArrayDecoder(root, appended);
        foreach (XElement piece in pieces.Where(piece => Count(piece, "NumberOfCells") > 0))
        {
            AddPiece(piece, field, decoder);
        }
    }

    private static double[] ReadArray(VtuArrayDecoder decoder, XElement piece, string section, string? name, long count) =>
        decoder.Read(Find(piece, section, name) ?? throw new InvalidDataException($"It lacks the array '{name ?? section}'."), count);

    private void AddPiece(XElement piece, VtuFieldChoice field, VtuArrayDecoder decoder)
    {
        int points = Count(piece, "NumberOfPoints"), cells = Count(piece, "NumberOfCells"), first = coordinates.Count / 3;
        values.AddRange(field.Read(piece, points, decoder));
        coordinates.AddRange(ReadArray(decoder, piece, "Points", null, 3L * points));
        double[] numbers = ReadArray(decoder, piece, "Cells", "types", cells);
        double[] ends = [0, .. ReadArray(decoder, piece, "Cells", "offsets", cells)];
        VtkCellType?[] kinds = [.. numbers.Select((number, cell) => TypeOf((int)number, (int)(ends[cell + 1] - ends[cell])))];
        double[] connectivity = ends[^1] <= (double)cells * MostPointsPerCell + points
            ? ReadArray(decoder, piece, "Cells", "connectivity", (long)ends[^1])
            : throw new InvalidDataException("The array 'offsets' is damaged.");
        if (!Array.TrueForAll(connectivity, point => point >= 0 && point < points))
        {
            throw new InvalidDataException("A cell has a point that the file lacks.");
        }

        foreach ((int cell, VtkCellType? kind) in kinds.Index())
        {
            simplices.AddRange(kind?.Simplices.Select(simplex =>
                (kind.Element, Array.ConvertAll(simplex, local => first + (int)connectivity[(int)ends[cell] + local]))) ?? []);
        }
    }

    private VtkCellType? TypeOf(int number, int points)
    {
        if (!types.TryGetValue((number, points), out VtkCellType? type))
        {
            type = types[(number, points)] = VtkCellType.IsPoint(number) && points >= 0 ? null : VtkCellType.Of(number, points)
                ?? throw new InvalidDataException(
                    $"It has cells of VTK's type {number} with {points} points. Only simplices up to degree 3, and other shapes of "
                    + "degree 1, can be read. ParaView's filter Tetrahedralize converts the rest.");
        }

        return type;
    }
}
