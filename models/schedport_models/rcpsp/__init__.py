"""Project scheduling: activities with precedences that share renewable resources."""

FORMATS = (".sm",)
