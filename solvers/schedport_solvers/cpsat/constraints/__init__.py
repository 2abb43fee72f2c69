"""The translation of each XCSP3 constraint that is not about time. Importing a module registers its rules."""

from schedport_solvers.cpsat.constraints import comparison, connection, counting, languages
from schedport_solvers.cpsat.constraints.dispatch import post

__all__ = ["comparison", "connection", "counting", "languages", "post"]
