"""Aircraft landing: separated landings on one runway, close to their target times."""

FORMATS = (".txt",)
