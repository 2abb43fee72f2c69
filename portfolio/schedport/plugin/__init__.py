"""All that a plugin imports. A plugin describes its solver, and the host owns the process."""

from sched_model.model import Model
from sched_model.names import field_name
from sched_model.solutions import read_values
from schedport.plugin.competition import CompetitionParser
from schedport.plugin.events import Bound, Claim, Event, Failure, Found, Notice, Outlook, Parser, Verdict
from schedport.plugin.hookspecs import Job, SolverInfo, hookimpl
from schedport.plugin.models import load_model
from schedport.plugin.options import HarmlessOptions
from schedport.result import Status
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.solutions import solution_text

__all__ = [
    "Bound",
    "Claim",
    "CompetitionParser",
    "Event",
    "Failure",
    "Found",
    "HarmlessOptions",
    "Job",
    "Model",
    "Notice",
    "Outlook",
    "Parser",
    "SolverInfo",
    "Status",
    "Unsupported",
    "Verdict",
    "field_name",
    "hookimpl",
    "load_model",
    "read_values",
    "solution_text",
]
