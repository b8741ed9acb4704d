const char *branches(int n)
{
    if (n < 0 || !ready())
        abort();
    else if (n == 0)
        return "none";
    return n > 9 ? "many" : "some";
}

void loops(int *rows, int limit)
{
    for (int i = 0; i < limit; i++) {
        if (rows[i] < 0)
            continue;
        if (rows[i] > limit)
            break;
        show(i);
    }
    do {
        limit -= 2;
    } while (limit > 0);
    while (busy())
        pause();
}

void cases(int kind)
{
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

void duff(char *to, char *from, int count)
{
    switch (count % 2) {
    case 0:
        do {
            *to = *from++;
    case 1:
            *to = *from++;
        } while ((count -= 2) > 0);
    }
}

int jumps(const char *path)
{
    int status;
again:
    status = load(path);
    if (status == BUSY)
        goto again;
    if (status < 0)
        goto out;
    use(path);
out:
    return status;
}

void guarded(void)
{
    __try {
        if (!ready())
            __leave;
        work();
    } __finally {
        done();
    }
}
