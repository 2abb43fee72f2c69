"""The timeline under construction. As with pyplot, a process builds one at a time."""

from collections.abc import Callable
from dataclasses import dataclass, field

from sched_core.visu.records import Panel, Timeline


@dataclass
class State:
    timeline: Timeline = field(default_factory=Timeline)
    rename: Callable[[str], str] | None = None

    def new_panel(self, name: str | None) -> Panel:
        self.timeline.panels.append(Panel(name))
        return self.timeline.panels[-1]

    def last_panel(self) -> Panel:
        return self.timeline.panels[-1] if self.timeline.panels else self.new_panel(None)

    def named_panel(self, name: str) -> Panel:
        return next((each for each in self.timeline.panels if each.name == name), None) or self.new_panel(
            name
        )

    def free_panel(self, name: str | None) -> Panel:
        """Return the panel that the script has just opened, or else a new one."""
        last = self.last_panel()
        if last.intervals or last.segments:
            return self.new_panel(name)
        last.name = last.name or name
        return last


current = State()
