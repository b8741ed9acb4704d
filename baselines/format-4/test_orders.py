def test_a_member_pays_less(shop, client):
    basket = shop.baskets.open_for(client.sign_in("member"))
    for article in shop.catalog.bestsellers(limit=3):
        basket.put(article, quantity=article.pack_size)
    receipt = shop.till.check_out(basket, coupon=None)
    assert receipt.total < basket.list_price


def test_a_guest_pays_in_full(shop, client):
    basket = shop.baskets.open_for(client.sign_in("guest"))
    for article in shop.catalog.bestsellers(limit=3):
        basket.put(article, quantity=article.pack_size)
    receipt = shop.till.check_out(basket, coupon=None)
    assert receipt.total == basket.list_price
