def values(self, items, *rest, **named):
    """A docstring."""
    import os

    table: dict = {key: [x ** 2 for x in value if x] for key, value in items}
    first, *others = a = os.path.join(f"{self.name!r:>{self.width}}" "/", b"\x00", 0xFF, 1e3)
    del table[first][1:, ::2]
    assert not others, {-1, ~a & 2 ^ 3}
    global seen
    seen = sorted((*rest, ...), key=lambda item, n=1: item[n], **named)
    return values(self, table), self.count or True


def outer(limit):
    def inner(value):
        nonlocal limit
        limit -= 1
        return value if limit else None

    class Local(Base):
        size = limit

    return inner, Local, lambda x: 1 if x else 2
