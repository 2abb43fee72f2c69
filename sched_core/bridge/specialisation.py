"""Keep Python 3.13 from taking a short cut past our patch of `in`.

From its second run on, an `in` on a set is specialised: the interpreter searches the set itself, and no
longer asks the set's type. It never specialises an instruction that a tool is watching, though. So we watch
all instructions with `sys.monitoring`, and let go of each one that is not an `in` the first time it runs.
"""

import dis
import sys
from functools import cache
from types import CodeType

from sched_core.errors import ModelError

if sys.version_info >= (3, 13):
    _IN = dis.opmap["CONTAINS_OP"]
    # Python sets the other numbers aside for debuggers, coverage, profilers and optimisers.
    _TOOLS = (4, 3, 5, 2, 1, 0)

    def _watch(code: CodeType, offset: int) -> object:
        return None if code.co_code[offset] == _IN else sys.monitoring.DISABLE

    @cache
    def _tool() -> int:
        for tool in _TOOLS:
            if sys.monitoring.get_tool(tool) is None:
                sys.monitoring.use_tool_id(tool, "sched_core")
                sys.monitoring.register_callback(tool, sys.monitoring.events.INSTRUCTION, _watch)
                return tool
        raise ModelError("`x in {...}` needs one of the tool ids of sys.monitoring, but all six are in use")

    def prevent(on: bool) -> None:
        """Start or stop keeping every `in` unspecialised."""
        sys.monitoring.set_events(_tool(), sys.monitoring.events.INSTRUCTION if on else 0)

else:

    def prevent(on: bool) -> None:
        """Do nothing, since these versions never specialise `in`."""
