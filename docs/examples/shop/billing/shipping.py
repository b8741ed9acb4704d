"""What it costs to send a parcel."""

from enum import Enum


class Zone(Enum):
    HOME = 1
    EUROPE = 2
    WORLD = 3


def delivery_days(zone: Zone):
    match zone:
        case Zone.HOME:
            return 2
        case Zone.EUROPE:
            return 5


def postage(grams: int):
    if grams > 500:
        return 6
    elif grams > 2000:
        return 11
    else:
        return 3


def surcharge(parcel):
    fee = 0
    if parcel.fragile:
        fee = 4
    return fee
