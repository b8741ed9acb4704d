"""Sources of the frozen format 4 baseline. They are data: do not edit them."""


def order_total(order, rates):
    total = 0
    for line in order.lines:
        if line.cancelled:
            continue
        price = line.price * line.quantity
        if line.discount is not None:
            price -= round(price * line.discount, 2)
        total += convert(price, rates[line.currency])
    audit.record("total", order.id, total)
    return max(total, 0)


def quote_total(quote, table):
    amount = 0
    for row in quote.lines:
        if not row.cancelled:
            cost = row.price * row.quantity
            if row.discount is not None:
                cost = cost - round(cost * row.discount, 2)
            amount += convert(cost, table[row.currency])
    audit.record("total", quote.id, amount)
    return max(amount, 0)


def ship(parcel, carriers):
    weight = sum(item.weight for item in parcel.items)
    offers = [carrier.offer(weight) for carrier in carriers if carrier.serves(parcel.country)]
    if not offers:
        raise NoCarrier(parcel.country)
    best = min(offers, key=lambda offer: offer.price)
    label = best.book(parcel.address, insured=weight > 20)
    parcel.history.append(("shipped", label.number))
    notify(parcel.owner, label)
    return label


def ship_back(parcel, carriers):
    weight = sum(item.weight for item in parcel.items)
    offers = [carrier.offer(weight) for carrier in carriers if carrier.serves(parcel.country)]
    if not offers:
        raise NoCarrier(parcel.country)
    best = min(offers, key=lambda offer: offer.price)
    label = best.book(parcel.address, insured=weight > 20)
    parcel.history.append(("shipped", label.number))
    refund(parcel.order)
    notify(parcel.owner, label)
    return label


def export(orders, path):
    rows = sorted(orders, key=by_date, reverse=True)
    columns = list(schema.visible_columns(locale()))
    with open(path + ".part", "w") as out:
        writer = csv.writer(out, delimiter=";")
        writer.writerow([column.title for column in columns])
        for row in rows:
            writer.writerow(column.render(row) for column in columns)
        out.flush()
    os.replace(path + ".part", path)
    while not uploader.send(path):
        time.sleep(backoff.next_delay() / 1000)
    metrics.counters["exports"] += len(rows)


def archive(year, store):
    if year >= today().year:
        raise ValueError(f"{year} is not over")
    rows, columns = store.closed_in(year), schema.ALL
    path = store.folder / str(year)
    with open(path + ".part", "w") as out:
        writer = csv.writer(out, delimiter=";")
        writer.writerow([column.title for column in columns])
        for row in rows:
            writer.writerow(column.render(row) for column in columns)
        out.flush()
    os.replace(path + ".part", path)
    try:
        store.delete({row.id for row in rows})
    except Locked as error:
        log.warning("kept %s: %s", year, error)
    return path.stat().st_size
