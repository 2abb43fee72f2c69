"""The only package that touches PyCSP3's internals."""
