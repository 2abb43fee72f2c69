"""From a script, a family or a file to a model, and on demand from there to XCSP3."""
