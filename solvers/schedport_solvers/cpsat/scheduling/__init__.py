"""Native intervals and resources, rebuilt from plain constraints. No class tag is read."""
