"""What a basket would cost, before it is ordered."""


def quote_total(basket, buyer):
    amount = 0
    for item in basket.lines:
        cost = item.price * item.quantity
        if item.quantity >= 25:
            cost -= cost * item.discount
        amount += cost
    if buyer.is_member:
        amount -= min(amount, buyer.credit)
    vat = round(amount * buyer.tax_rate, 2)
    return amount + vat
