class Control {
    String branches(int n) {
        assert n < 100 : "too large";
        if (n < 0 || !ready()) {
            throw new IllegalStateException("negative");
        } else if (n == 0) {
            return "none";
        }
        return n > 9 ? "many" : "some";
    }

    void loops(int[][] rows, int limit) {
        outer:
        for (int i = 0; i < limit; i++) {
            for (int cell : rows[i]) {
                if (cell < 0) continue outer;
                if (cell > limit) break outer;
            }
        }
        do {
            limit -= 2;
        } while (limit > 0);
        while (busy()) pause();
    }

    void cases(int kind) {
        switch (kind) {
            case 1:
            case 2:
                first();
            default:
                second();
                break;
            case 3:
                return;
        }
        done();
    }

    int rules(Shape shape) {
        int size = switch (shape) {
            case null -> 0;
            case Circle circle when circle.isSmall() -> 1;
            case Box(int width, var height) -> {
                show(width);
                yield width * height;
            }
            default -> throw new Unknown(shape);
        };
        return size + 1;
    }

    void guarded(String path) throws IOException {
        try (var in = open(path); Writer out = create(path)) {
            in.transferTo(out);
        } catch (Timeout | Refused error) {
            report(error);
        } finally {
            done();
        }
        synchronized (this) {
            count++;
        }
    }
}
