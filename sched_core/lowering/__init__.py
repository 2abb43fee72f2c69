"""Lowering: from the complete model to XCSP3 elements."""
