"""The outcome of tuning, as a report and as a config file."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from statistics import fmean

import tomli_w

from sched_draw.text import printable
from schedport.report.table import Cell, Report, Table, count, number, percent
from schedport.tuning.holdout import FEWEST_INSTANCES
from schedport.tuning.replay import Instance, Measure, final_gap, is_proved, share_of_limit
from schedport.tuning.teams import Team, team_config, team_label
from schedport.tuning.tuner import Tuning

HELD_OUT = "(tuned, on instances left out)"


def tuning_report(tuning: Tuning, source: str) -> Report:
    summary = [_choice(tuning), verdict(tuning), *_cautions(tuning), *tuning.notes]
    return Report(f"Portfolio from {source}", summary, [_ranking(tuning)])


def config_text(tuning: Tuning, source: str) -> str:
    comments = [f"Written by `schedport tune` from {source}.", _choice(tuning), verdict(tuning)]
    heading = "".join(f"# {printable(line)}\n" for line in comments)
    return heading + tomli_w.dumps(team_config(tuning.team, tuning.cores))


def verdict(tuning: Tuning) -> str:
    """Say whether the portfolio beats the best single solver on instances that it has not seen."""
    single = tuning.best_single()
    if single is None:
        return "No solver of the campaign ran alone, so there is no single solver to compare with."
    rival = f"the best single solver, {single.label}"
    if not tuning.held_out:
        return f"Too few instances to tell the gain over {rival}: with only one, none can be left out."
    gain = tuning.gain_over(single)
    same = set(tuning.held_out.values()) == {(single,)} and tuning.team == (single,)
    if same and len(tuning.held_out) >= FEWEST_INSTANCES:
        return f"No gain: whichever instances were left out, the choice was {rival}."
    own, theirs = fmean(tuning.held_out_scores(tuning.loss).values()), tuning.mean_loss((single,))
    figures = f"{own:.4f} against {theirs:.4f}, better on {gain.wins} and worse on {gain.defeats}"
    if (interval := gain.interval()) is None:
        return (
            f"Too few instances to tell the gain over {rival}: {len(tuning.held_out)}, "
            f"and it takes {FEWEST_INSTANCES}. On those left out, the loss was {figures}."
        )
    least, most = interval
    conclusion = "A gain over" if least > 0 else "Worse than" if most < 0 else "No clear gain over"
    return (
        f"{conclusion} {rival}. On {len(tuning.held_out)} instances left out, the loss was {figures}. "
        f"The gain is {gain.mean:+z.4f} (95% interval {least:+z.4f} to {most:+z.4f})."
    )


def _choice(tuning: Tuning) -> str:
    instances = tuning.replay.instances
    families = sorted({family for family, _ in instances})
    scope = families[0] if len(families) == 1 else f"{len(families)} families"
    time_limit = tuning.team[0].settings.time_limit
    return (
        f"Best by {tuning.by} on {_counted(tuning.cores, 'core')} in {time_limit:g} s, "
        f"over {_counted(len(instances), 'instance')} of {scope}: {team_label(tuning.team)}."
    )


def _cautions(tuning: Tuning) -> Iterator[str]:
    if len(tuning.team) > 1:
        yield "The portfolio's figures are replayed from its members' separate runs, not measured in a race."
    single = tuning.best_single()
    if single and single.backends[0].info.parallel and single.cores < tuning.cores:
        had = _counted(single.cores, "core")
        yield f"{single.label} ran on {had}, and may do better alone on {tuning.cores}."
    for member in tuning.team:
        for backend in member.backends:
            if not backend.info.installed:
                yield f"{backend.name} is not installed here. {backend.info.install_hint}"


def _counted(amount: int, noun: str) -> str:
    return f"{amount} {noun}{'' if amount == 1 else 's'}"


def _ranking(tuning: Tuning) -> Table:
    time_limit = tuning.team[0].settings.time_limit

    def cells(scores: Callable[[Measure], Mapping[Instance, float]]) -> list[Cell]:
        return [
            count(sum(scores(is_proved).values())),
            percent(fmean(scores(final_gap).values())),
            number(time_limit * fmean(scores(share_of_limit).values()), ".1f", " s"),
            number(fmean(scores(tuning.loss).values()), ".4f"),
        ]

    alone: list[Team] = [(each,) for each in tuning.contenders]
    teams = dict.fromkeys([tuning.team, *sorted(alone, key=tuning.mean_loss)])
    rows: list[list[Cell]] = [
        [team_label(team), *cells(partial(tuning.replay.scores, team))] for team in teams
    ]
    if tuning.held_out:
        rows.insert(1, [HELD_OUT, *cells(tuning.held_out_scores)])
    return Table(
        "ranking",
        "The portfolio and what it was chosen from",
        "Means over the instances. The gap to the best value known is 100% without a solution. A run without "
        "a proof takes the whole limit. The least loss wins.",
        ["Solvers", "Proved", "Gap", "Time", "Loss"],
        rows,
    )
