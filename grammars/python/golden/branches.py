def chain(a, b):
    if a is None or not b:
        return 0
    elif a < b <= 10 and a not in b:
        a += b.size
    else:
        a = left(a) if b != 1 else right(a, key=b)
    return a


def loops(rows):
    for row in rows:
        while row.busy():
            if row.failed:
                break
            if (step := row.step()) > 1:
                continue
            use(step)
        else:
            done(row)
    while True:
        if wait():
            return


def arms(value):
    match value:
        case None | 0 | "":
            return "empty"
        case [first, *rest] if first:
            return rest
        case {"kind": kind, **others}:
            return kind, others
        case Point(x=0, y=y) as point:
            return point, y
        case Colour.RED:
            pass
        case other:
            raise Unknown(other) from None
