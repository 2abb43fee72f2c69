"""Multi-skill project scheduling: each task needs a team with the right skills."""

FORMATS = (".dzn",)
