"""The answer of `schedport explain`, and its JSON form."""

import json
from dataclasses import asdict, dataclass, field

from schedport.result import Status

FORMAT = 1


@dataclass(frozen=True)
class Culprit:
    """One of the user's statements. `kind` is "constraint" or "bound", and `source` is the line's text."""

    kind: str
    file: str
    line: int
    text: str
    source: str = ""
    intervals: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Explanation:
    """`minimal`: without any one culprit, the others have a checked solution.

    `verified`: a fresh run on the culprits alone proved UNSAT again.
    """

    status: Status
    conflict: list[Culprit] = field(default_factory=list)
    minimal: bool = False
    verified: bool = False
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0.0
    interrupted: bool = False

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)})

    @classmethod
    def from_json(cls, text: str) -> "Explanation":
        fields = json.loads(text)
        del fields["format"]
        conflict = [Culprit(**culprit) for culprit in fields["conflict"]]
        return cls(**{**fields, "status": Status(fields["status"]), "conflict": conflict})
