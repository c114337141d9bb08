using System.Runtime.InteropServices;

namespace FsiSolver.Dense;

/// <summary>
/// Short-lived blocks of any size, for several threads. It hands out the lowest gap that fits, so the same few pages are used again
/// and again, where the system's allocator would return them and fault them in anew.
/// </summary>
internal sealed unsafe class Arena<T>(long chunkLength) : IDisposable
    where T : unmanaged
{
    // Keeps blocks on cache lines, and leaves room for a tile to read past the last row.
    private const int Margin = 32;

    // A block this large would leave gaps that nothing fills. It comes from the system, in small pages, so that the upper
    // triangle of a front, which is never touched, takes no memory.
    private const long OwnBytes = 96 << 20;
    private readonly HashSet<nint> own = [];
    private readonly List<NativeBuffer<T>> chunks = [];
    private readonly List<Block> gaps = [];

    public Block Take(long length)
    {
        length = (length + Margin + 7) & ~7L;
        lock (gaps)
        {
            if (length * sizeof(T) >= OwnBytes)
            {
                var start = (T*)NativeMemory.AlignedAlloc((nuint)(length * sizeof(T)), 64);
                own.Add((nint)start);
                return new(-1, start, length);
            }

            int at = 0;
            while (at < gaps.Count && gaps[at].Length < length) at++;
            if (at == gaps.Count)
            {
                chunks.Add(new(Math.Max(length, chunkLength)));
                gaps.Add(new(chunks.Count - 1, chunks[^1].Start, chunks[^1].Length));
            }

            Block gap = gaps[at];
            if (gap.Length == length) gaps.RemoveAt(at);
            else gaps[at] = new(gap.Chunk, gap.Start + length, gap.Length - length);
            return new(gap.Chunk, gap.Start, length);
        }
    }

    public void Return(Block block)
    {
        if (block.Length == 0) return;
        lock (gaps)
        {
            if (own.Remove((nint)block.Start))
            {
                NativeMemory.AlignedFree(block.Start);
                return;
            }

            int at = 0;
            while (at < gaps.Count && (gaps[at].Chunk < block.Chunk || (gaps[at].Chunk == block.Chunk && gaps[at].Start < block.Start))) at++;
            gaps.Insert(at, block);
            Join(at);
            Join(at - 1);
        }
    }

    public void Dispose()
    {
        chunks.ForEach(chunk => chunk.Dispose());
        foreach (nint start in own) NativeMemory.AlignedFree((void*)start);
        own.Clear();
    }

    private void Join(int at)
    {
        if (at < 0 || at + 1 >= gaps.Count || gaps[at].Chunk != gaps[at + 1].Chunk || gaps[at].Start + gaps[at].Length != gaps[at + 1].Start) return;
        gaps[at] = new(gaps[at].Chunk, gaps[at].Start, gaps[at].Length + gaps[at + 1].Length);
        gaps.RemoveAt(at + 1);
    }

    public readonly struct Block(int chunk, T* start, long length)
    {
        public int Chunk { get; } = chunk;

        public T* Start { get; } = start;

        public long Length { get; } = length;
    }
}
