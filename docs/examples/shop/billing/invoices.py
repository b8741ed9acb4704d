"""What a customer owes for an order."""


def invoice_total(order, customer):
    total = 0
    for line in order.lines:
        price = line.price * line.quantity
        if line.quantity >= 10:
            price -= price * line.discount
        total += price
    if customer.is_member:
        total -= min(total, customer.credit)
    tax = round(total * customer.tax_rate, 2)
    return total + tax
