"""The tables that set solvers side by side."""

from collections.abc import Callable, Sequence

from compare.report import formats
from compare.report.tables import Table
from compare.scoring.duels import Duel, Tally
from compare.scoring.groups import Group
from compare.scoring.scores import Scores
from compare.scoring.spreads import Spread
from compare.scoring.summaries import Summary

_STATISTICS = (
    "Answered",
    "Optimum hit",
    "Proved",
    "Mean gap",
    "Worst gap",
    "Worst ratio",
    "Guarantee",
    "Median time",
    "SGM time",
)


def overall(scores: Scores) -> Table:
    rows = [_row(summary, scores) for summary in scores.ranking]
    title = "All solvers on the same instances"
    return Table("solvers", title, ("Solver", *_STATISTICS), "l" + "r" * len(_STATISTICS), rows)


def _row(summary: Summary, scores: Scores) -> tuple[str, ...]:
    return (
        summary.solver,
        formats.share(summary.answered, summary.instances),
        formats.share(summary.hits, summary.known_optima),
        formats.share(summary.proved, summary.instances),
        formats.gap(summary.mean_gap),
        formats.gap(summary.worst_gap),
        formats.ratio(summary.worst_answer),
        formats.guarantee(scores.comparison.setup.guarantees[summary.solver]),
        formats.typical_duration(summary.median_seconds, summary),
        formats.typical_duration(summary.shifted_seconds, summary),
    )


def grouped(by: str, heading: str, groups: Sequence[Group], scores: Scores) -> list[Table]:
    """Gap and time at a glance, then every statistic. One group would repeat the overall table."""
    if len(groups) < 2:
        return []
    solvers = [summary.solver for summary in scores.ranking]

    def overview(name: str, title: str, cell: Callable[[Summary], str]) -> Table:
        rows = [(g.name, f"{g.instances:,}", *map(cell, g.summaries)) for g in groups]
        headings = (heading, "Instances", *solvers)
        return Table(f"{name}-by-{by}", f"{title} by {by}", headings, _align(1, headings), rows)

    headings = (heading, "Solver", *_STATISTICS)
    rows = [(group.name, *_row(summary, scores)) for group in groups for summary in group.summaries]
    return [
        overview("gap", "Mean gap", lambda summary: formats.gap(summary.mean_gap)),
        overview("time", "SGM time", lambda s: formats.typical_duration(s.shifted_seconds, s)),
        Table(f"all-by-{by}", f"All statistics by {by}", headings, _align(2, headings), rows, True),
    ]


def _align(text_columns: int, headings: Sequence[str]) -> str:
    return ("l" * text_columns).ljust(len(headings), "r")


def head_to_head(duels: Sequence[Duel]) -> Table:
    rows = [
        (
            duel.first,
            duel.second,
            *(f"{count:,}" for count in (duel.cost.wins, duel.cost.ties, duel.cost.losses)),
            _p(duel.cost),
            f"{duel.time.wins:,}",
            f"{duel.time.losses:,}",
            _p(duel.time),
            _conclusion(duel),
        )
        for duel in duels
    ]
    on_cost, on_time = ("Wins", "Ties", "Losses", "p (cost)"), ("Faster", "Slower", "p (time)")
    headings = ("Solver", "Against", *on_cost, *on_time, "Significantly")
    return Table("head-to-head", "Each pair of solvers", headings, "llrrrrrrrl", rows)


def _p(tally: Tally) -> str:
    if tally.p is not None:
        return formats.probability(tally.p)
    return "too few" if tally.wins or tally.losses else formats.NOTHING


def _conclusion(duel: Duel) -> str:
    aspects = ((duel.cost, "cheaper", "dearer"), (duel.time, "faster", "slower"))
    words = [
        ahead if tally.leans_first else behind
        for tally, ahead, behind in aspects
        if tally.significant
    ]
    return ", ".join(words) or formats.NOTHING


def repeats(spreads: Sequence[Spread], scores: Scores) -> Table:
    rows = [
        (
            spread.solver,
            formats.share(spread.varying, len(scores.compared)),
            formats.gap(spread.best),
            formats.gap(spread.worst),
            formats.percent(spread.time),
        )
        for spread in spreads
    ]
    gaps = ("Mean gap, best repeats", "Mean gap, worst repeats")
    headings = ("Solver", "Cost varies", *gaps, "Time spread")
    return Table("repeats", "Spread of the repeats", headings, "lrrrr", rows)
