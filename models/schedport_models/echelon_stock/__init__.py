"""Distribution planning: when each depot of a tree orders, against holding and ordering costs."""

FORMATS = (".txt",)
