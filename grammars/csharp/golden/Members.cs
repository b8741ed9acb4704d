var names = args.Length > 0 ? args : ["none"];
Console.WriteLine(names[^1]);

class Members(int seed) : Base(() => seed)
{
    static readonly Func<int, int> Twice = n => 2 * n;

    public Members() : this(1) => Ready = true;

    ~Members() { Release(); }

    public int Plain { get; set; }

    public int Size
    {
        get => this.size;
        set { size = value < 0 ? 0 : value; }
    }

    public bool IsEmpty => Size == seed;

    public string this[int row, int column] => cells[row, column]!;

    public event Action Changed
    {
        add => changed += value;
        remove => changed -= value;
    }

    public static Members operator +(Members left, Members right) => new(left.Size + right.Size);

    public static implicit operator int(Members members) => members?.Size ?? 0;

    bool TryHalve(int whole, out int half, ref int calls)
    {
        calls++;
        half = (whole) - whole / 2;
        return int.TryParse(Text(@in: half), out _);
    }

    string Texts(string name, double share) =>
        @"C:\""a""" + $"{name,8}: {share:P1} {{{(share > 1 ? "all" : 'x')}}}" + $$"""
            {"name": "{{name}}"}
            """;

    object Creations(Point point)
    {
        List<int> list = new() { 1, 2 };
        int[] more = [.. list, 0x10, 010];
        (var a, _) = (new int[3][], more[1..]);
        point?.Next!.Move(a)?.Stop();
        return new Shape<int>(1.5m) { Origin = point with { X = 1 }, ["key"] = new { point.Y, Z = typeof(int) } };
    }

    object Query(int least) =>
        from row in rows
        join owner in owners on row.Owner equals owner.Id
        let size = row.Size
        where size > least
        orderby size descending, owner.Name
        group row by owner into owned
        select owned.Key as Owner;
}

static class Extensions
{
    extension(string text)
    {
        public bool IsBlank => text.Trim().Length == 0;
    }
}
