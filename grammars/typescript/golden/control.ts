function branches(n: number): string {
    if (n < 0 || !ready()) {
        throw new RangeError("negative");
    } else if (n === 0) {
        return "none";
    }
    return n > 9 ? "many" : "some";
}

function loops(rows: number[][], limit: number) {
    outer: for (let i = 0; i < limit; i++) {
        for (const cell of rows[i]) {
            if (cell < 0) continue outer;
            if (cell > limit) break outer;
        }
    }
    do {
        limit -= 2;
    } while (limit > 0);
}

async function keys(table: object, feed: Feed) {
    for (var key in table) show(key);
    for await (const [id, row] of feed) show(id, row);
    while (busy(key)) await pause();
}

function cases(kind: string) {
    switch (kind) {
        case "a":
        case "b":
            first();
        default:
            second();
            break;
        case "c":
            return third();
    }
    done();
}

function guarded(path: string) {
    found: {
        try {
            if (read(path)) break found;
        } catch (error) {
            report(error);
        } finally {
            close(path);
        }
        create(path);
    }
}

function* steps(rest: Iterable<number>) {
    const answer = yield 1;
    yield* rest;
    with (answer) { show(size); }
}
