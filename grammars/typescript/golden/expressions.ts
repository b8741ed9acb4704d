function literals(name: string) {
    show(0x10, 1_000, 1.5e3, 7n, 'it\'s', `hello ${name}\n`, /a[/]b/gi, true, false, null, undefined);
    return [{ name, size: 1, [name]: 2, ...defaults }, ...others, sql`select ${name}`];
}

function operators(a: number, b: any) {
    a **= -b + (~a >>> 2) % 3;
    show(typeof b, void 0, delete b.old, a in b, b instanceof Box, a == b, a !== b);
    return (b[a++] = --a), a;
}

function optional(user?: User) {
    user.cache ??= load();
    return user?.address?.[0].format?.() ?? "unknown";
}

function patterns({ id, size: width = 1, ...more }: Row, [first, , third]: Cell[], ...rest: unknown[]) {
    [first, third] = [third, first];
    return make<Row>(id!, width as number, <Cell>first, more satisfies object, new rest.kind(third));
}

function hoisted(rows: Row[]) {
    total = start();
    var total;
    function start() {
        return rows.length;
    }
    return rows.map(
        (row) => row.size + total,
    );
}

export class Counter extends Base {
    #count = 0;
    static {
        register(Counter);
    }
    constructor(private step: number) {
        super(step);
    }
    @logged
    get next(): number {
        return (this.#count += this.step);
    }
}
