#include <stdio.h>
#define TWICE(x) ((x) * 2)

int whole_branches(int n)
{
#if defined(FAST)
    n = fast(n);
#elif LEVEL > 1
    n = TWICE(n);
#else
    n = slow(n);
#endif
#if 0
    never(n);
#endif
    return n;
}

void split_statement(int n)
{
#ifdef FAST
    if (fast(n)) {
#else
    if (slow(n)) {
#endif
        show(n);
    }
}

API_EXPORT int CALLING macros(struct list *all, int flags UNUSED)
{
    struct item *item;
    LOCK(all)
    for_each_item(item, all) {
        if (item->done)
            break;
        show(va_arg(item->rest, char *));
    }
    return 0;
}
