using System;

namespace Golden;

class Control
{
    int Loops(int[] rows, int limit)
    {
        var total = 0;
        for (int i = 0; i < limit; i++)
        {
            if (rows[i] < 0) continue;
            total += rows[i];
        }
        foreach (var (key, size) in Sizes())
        {
            if (key is null) break;
            total -= size;
        }
        do total--; while (total > limit);
    again:
        while (TryNext(out var next))
        {
            if (next == 0) goto again;
            total = next;
        }
        return total;
    }

    void Cases(object value)
    {
        switch (value)
        {
            case 1:
            case 2:
                Small();
                goto case Kind.Large;
            case string text when text.Length > 0:
                Write(text);
                goto default;
            case Kind.Large:
                Large();
                break;
            default:
                return;
        }
    }

    static string Arms(Shape shape) => shape switch
    {
        Circle { Radius: > 0 and < 10 } circle => circle.Name,
        Square(var side, _) when side > 1 => "square",
        [1, .., var last] => last,
        not null and not Line or Point => "other",
        _ => throw new ArgumentException(nameof(shape)),
    };

    async Task<int> Resources(string path)
    {
        lock (gate) count++;
        using (var first = Open(path), second = Open(path)) Copy(first, second);
        await using var file = Open(path);
        try
        {
            return await file.ReadAsync();
        }
        catch (IOException error) when (error.IsTransient)
        {
            throw;
        }
        catch
        {
            return -1;
        }
        finally
        {
            Done();
        }
    }

    IEnumerable<int> Yields(IEnumerable<int> rows)
    {
        foreach (var row in rows)
        {
            if (IsLast(row)) yield break;
            yield return row;
        }

        bool IsLast(int row) => row == rows.Count();
    }

    void Conditional()
    {
        #region Setting up
#if DEBUG
        var level = 1;
#else
        var level = 2;
#endif
        #endregion
        Log(level);
    }
}
