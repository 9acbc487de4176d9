"""Tables of items, as people save them."""
