"""All that a plugin imports. A plugin describes its solver, and the host owns the process."""

from schedport.plugin.competition import CompetitionParser
from schedport.plugin.events import Bound, Claim, Event, Failure, Found, Parser, Verdict
from schedport.plugin.hookspecs import Job, SolverInfo, hookimpl
from schedport.plugin.options import HarmlessOptions
from schedport.result import Status
from schedport_xcsp.errors import Unsupported

__all__ = [
    "Bound",
    "Claim",
    "CompetitionParser",
    "Event",
    "Failure",
    "Found",
    "HarmlessOptions",
    "Job",
    "Parser",
    "SolverInfo",
    "Status",
    "Unsupported",
    "Verdict",
    "hookimpl",
]
