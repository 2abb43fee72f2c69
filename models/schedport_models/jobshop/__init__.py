"""Job shop: chains of operations, each on a fixed machine."""

FORMATS = (".txt", ".json")
