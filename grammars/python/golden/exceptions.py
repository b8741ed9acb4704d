def handlers(path):
    count = 0
    try:
        count = load(path)
        count += 1
    except (KeyError, errors.Missing) as error:
        log(error)
        raise
    except OSError:
        return None
    else:
        save(count)
    finally:
        close(path)
    return count


def nothing_known_to_raise(a, b):
    try:
        return a / b
    except ZeroDivisionError:
        return 0


def groups():
    try:
        work()
    except* ValueError:
        retry()
    except* OSError:
        stop()


async def managers(pool):
    async with pool.lease() as link, timer():
        async for row in link:
            if await row.check():
                break
            yield row
