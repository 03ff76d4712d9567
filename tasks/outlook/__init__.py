"""When jobs will leave their shops: the one model behind every date, preview and price.

It takes arrays and knows no table. Start at `yard.py`; `family.py` is what the engine asks.
"""
