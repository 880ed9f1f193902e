using System.Buffers;
using System.Buffers.Text;
using System.Runtime.InteropServices;
using Metriplex.Assemblers;
using static Metriplex.IO.CheckpointFormat;

namespace Metriplex.IO;

/// <summary>An open checkpoint, of whose values each rank reads only the stretches that it needs.</summary>
internal sealed class CheckpointReader : IDisposable
{
    private readonly string path;
    private readonly FileStream file;
    private readonly Dictionary<string, (long Start, int Length)> longNotes = [];
    private readonly long valuesStart;

    /// <param name="path">The file.</param>
    /// <param name="ranks">Those that read it. The first tests the checksum.</param>
    /// <param name="isLong">Whether a note is a list of values, which stays in the file until it is asked for.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or from a later release.</exception>
    public CheckpointReader(string path, Ranks ranks, Func<string, bool> isLong)
    {
        (this.path, file) = (path, File.OpenRead(path));
        try
        {
            ranks.OnRoot(Verify);
            Header = ReadHeader(isLong);
            valuesStart = file.Position;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public CheckpointHeader Header { get; }

    public int LengthOf(int field) => Header.Lengths?[field] ?? Header.NodeCount;

    public ReadStretch Field(int field) => (first, values) =>
    {
        file.Position = valuesStart + (sizeof(double) * (first + Enumerable.Range(0, field).Sum(earlier => (long)LengthOf(earlier))));
        file.ReadExactly(MemoryMarshal.AsBytes(values));
    };

    /// <summary>Reads a long note, or is null unless that has so many values. What is no Base64 reads as NaN.</summary>
    public ReadStretch? Note(string key, int count) => !longNotes.TryGetValue(key, out var note) || note.Length != NoteLength(count)
        ? null
        : (first, values) =>
        {
            byte[] text = new byte[NoteLength(values.Length)];
            file.Position = note.Start + NoteLength(first);
            file.ReadExactly(text);
            if (Base64.DecodeFromUtf8(text, MemoryMarshal.AsBytes(values), out _, out _) != OperationStatus.Done)
            {
                values.Fill(double.NaN);
            }
        };

    public void Dispose() => file.Dispose();

    private void Verify()
    {
        byte[] start = new byte[Signature.Length];
        if (file.Length < start.Length + sizeof(int) + sizeof(uint) || file.Read(start) < start.Length || !Signature.SequenceEqual(start))
        {
            throw Damaged("it does not start as a Metriplex checkpoint does");
        }

        if (!Checksum.Seals(file))
        {
            throw Damaged("its checksum does not match, so it was cut short or changed");
        }
    }

    private CheckpointHeader ReadHeader(Func<string, bool> isLong)
    {
        using var reader = new BinaryReader(file, System.Text.Encoding.UTF8, leaveOpen: true);
        file.Position = Signature.Length;
        int version = reader.ReadInt32();
        if (version is not (PlainVersion or CheckpointFormat.Version))
        {
            throw new InvalidDataException(FormattableString.Invariant(
                $"The checkpoint '{path}' has format version {version}, and this release reads up to {CheckpointFormat.Version}. ")
                + "Use a later Metriplex.");
        }

        try
        {
            CheckpointHeader header = Decode(reader, version, isLong);
            Int128 count = header.Lengths?.Sum(length => (long)length) ?? ((long)header.FieldCount * header.NodeCount);
            bool fits = header.NodeCount > 0 && header.Lengths?.Any(length => length <= 0) != true
                && file.Length - file.Position - sizeof(uint) == count * sizeof(double);
            return fits ? header : throw new FormatException();
        }
        catch (Exception exception) when (exception is EndOfStreamException or FormatException)
        {
            throw Damaged("its parts do not fit together");
        }
    }

    private CheckpointHeader Decode(BinaryReader reader, int version, Func<string, bool> isLong)
    {
        var header = new CheckpointHeader(
            ModelName: reader.ReadString(),
            ModelFingerprint: reader.ReadString(),
            SpaceFingerprint: reader.ReadUInt64(),
            CellCount: reader.ReadInt32(),
            Degree: reader.ReadInt32(),
            NodeCount: reader.ReadInt32(),
            FieldCount: reader.ReadInt32(),
            Time: reader.ReadDouble(),
            StepCount: reader.ReadInt64(),
            NextStepSize: reader.ReadDouble(),
            Notes: []);
        for (int remaining = reader.ReadInt32(); remaining > 0; remaining--)
        {
            if (reader.ReadString() is var key && !isLong(key))
            {
                header.Notes[key] = reader.ReadString();
                continue;
            }

            int length = reader.Read7BitEncodedInt() is >= 0 and var given ? given : throw new FormatException();
            longNotes[key] = (file.Position, length);
            file.Position += length;
        }

        List<int> lengths = [];
        while (version > PlainVersion && lengths.Count < header.FieldCount)
        {
            lengths.Add(reader.ReadInt32());
        }

        return header with { Lengths = version > PlainVersion ? [.. lengths] : null };
    }

    private InvalidDataException Damaged(string reason) => new($"The checkpoint '{path}' is damaged: {reason}.");
}
