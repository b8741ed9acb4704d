"""The price lists that suppliers send."""

import csv
import logging

log = logging.getLogger(__name__)


def read_products(path):
    products = {}
    with open(path, newline="") as file:
        for row in csv.DictReader(file):
            code = row["code"].strip().upper()
            if not code or code in products:
                continue
            name = " ".join(row["name"].split())
            cents = int(float(row["price"]) * 100)
            products[code] = (name, cents)
    log.info("read %d rows from %s", len(products), path)
    return products


def read_spares(path):
    spares = {}
    with open(path, newline="") as file:
        for row in csv.DictReader(file):
            code = row["code"].strip().upper()
            if not code or code in spares:
                continue
            name = " ".join(row["name"].split())
            cents = int(float(row["price"]) * 100)
            assert cents > 0
            spares[code] = (name, cents)
    log.info("read %d rows from %s", len(spares), path)
    return spares
