void literals(int size)
{
    static int calls = 0;
    int sizes[] = {0x10, 010, [4] = 7UL}, unset;
    struct row row = {.size = size, .ratio = 1.5e3f};
    show(calls, sizes, &row, 'a', "a\tb" "c", true, false, NULL, (struct point){1, 2});
}

long operators(int a, struct row *row, int (*next)(int), ...)
{
    a <<= -row->cells[0].size + ~a % 3;
    row->cells[a++].size = (*next)(--a);
    show(sizeof a, sizeof(struct row), offsetof(struct row, size));
    return (long)(a = 1, a + 2);
}

int old_style(a, b)
    int a;
    char *b;
{
    return b[a];
}
