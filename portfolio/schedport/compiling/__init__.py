"""From a script, a family or a file to an XCSP3 instance."""
