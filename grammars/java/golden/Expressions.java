class Expressions<T> extends Base {
    static {
        register(Expressions.class);
    }

    Expressions(int step) {
        super(step);
        this.step = step;
    }

    Object literals(int size) {
        int[] sizes = {0x10, 010, 0b11, 1_000}, unset;
        show(7L, 1.5e3f, 'a', "a\tb", true, false, null, """
            two
            lines""");
        return List.of(sizes, new int[size][2], new String[] {"a"}, new ArrayList<T>(size));
    }

    long operators(int a, int[] b, Object value) {
        a >>>= -b[0] + ~a % 3;
        b[a++] = --a;
        if (value instanceof String text && !(value instanceof Blank)) {
            return text.length();
        }
        return (long) (a = b.length);
    }

    @Override
    public Runnable functions(List<T> rows, int... rest) {
        rows.stream().map(Row::size).forEach(
            size -> super.show(size, rest));
        return new Runnable() {
            public void run() {
                rows.clear();
            }
        };
    }

    record Range(int low, int high) {
        Range {
            check(low <= high);
        }
    }
}
