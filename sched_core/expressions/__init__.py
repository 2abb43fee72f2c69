"""Expressions on intervals and sequences. Each is an ordinary PyCSP3 operand."""
