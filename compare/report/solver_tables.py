"""The tables that set solvers side by side."""

from collections.abc import Sequence

from compare.report import formats
from compare.report.tables import Table, with_best
from compare.scoring.duels import Duel, Tally
from compare.scoring.groups import Group
from compare.scoring.ranks import Ranks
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
    senses = scores.senses
    rows = [_row(summary, scores, senses) for summary in scores.ranking]
    title = "All solvers on the same instances"
    return Table("solvers", title, ("Solver", *_STATISTICS), "l" + "r" * len(_STATISTICS), rows)


def _row(summary: Summary, scores: Scores, senses: set[str]) -> tuple[str, ...]:
    return (
        summary.solver,
        formats.share(summary.answered, summary.instances),
        formats.share(summary.hits, summary.known_optima),
        formats.share(summary.proved, summary.instances),
        formats.gap(summary.mean_gap),
        formats.gap(summary.worst_gap),
        formats.ratio(summary.worst_answer),
        formats.guarantee(scores.comparison.setup.guarantees[summary.solver], senses),
        formats.typical_duration(summary.median_seconds, summary),
        formats.typical_duration(summary.shifted_seconds, summary),
    )


def grouped(by: str, heading: str, groups: Sequence[Group], scores: Scores) -> list[Table]:
    """Gap and time at a glance, then every statistic. One group would repeat the overall table."""
    if len(groups) < 2:
        return []
    senses, gaps, times = scores.senses, [], []
    for group in groups:
        start, summaries = (group.name, f"{group.instances:,}"), group.summaries
        cells = [formats.gap(summary.mean_gap) for summary in summaries]
        gaps.append(
            (*start, *with_best(cells, [s.mean_gap and s.mean_gap.value for s in summaries]))
        )
        cells = [formats.typical_duration(s.shifted_seconds, s) for s in summaries]
        seconds = [summary.shifted_seconds for summary in summaries]
        times.append((*start, *with_best(cells, seconds, scores.conditions.noise)))
    brief = (heading, "Instances", *(summary.solver for summary in scores.ranking))
    whole = (heading, "Solver", *_STATISTICS)
    rows = [(g.name, *_row(summary, scores, senses)) for g in groups for summary in g.summaries]
    return [
        Table(f"gap-by-{by}", f"Mean gap by {by}", brief, _align(1, brief), gaps),
        Table(f"time-by-{by}", f"SGM time by {by}", brief, _align(1, brief), times),
        Table(f"all-by-{by}", f"All statistics by {by}", whole, _align(2, whole), rows, True),
    ]


def _align(text_columns: int, headings: Sequence[str]) -> str:
    return ("l" * text_columns).ljust(len(headings), "r")


def head_to_head(duels: Sequence[Duel], word: str) -> Table:
    rows = [
        (
            duel.first,
            duel.second,
            *(f"{count:,}" for count in (duel.cost.wins, duel.cost.ties, duel.cost.losses)),
            _p(duel.cost),
            f"{duel.time.wins:,}",
            f"{duel.time.losses:,}",
            _p(duel.time),
            _conclusion(duel, word),
        )
        for duel in duels
    ]
    on_cost, on_time = ("Wins", "Ties", "Losses", f"p ({word})"), ("Faster", "Slower", "p (time)")
    headings = ("Solver", "Against", *on_cost, *on_time, "Significantly")
    return Table("head-to-head", "Each pair of solvers", headings, "llrrrrrrrl", rows)


def _p(tally: Tally) -> str:
    if tally.p is not None:
        return formats.probability(tally.p)
    return "too few" if tally.wins or tally.losses else formats.NOTHING


def _conclusion(duel: Duel, word: str) -> str:
    on_quality = ("cheaper", "dearer") if word == "cost" else ("better", "worse")
    aspects = ((duel.cost, *on_quality), (duel.time, "faster", "slower"))
    words = [
        ahead if tally.leans_first else behind
        for tally, ahead, behind in aspects
        if tally.significant
    ]
    return ", ".join(words) or formats.NOTHING


def mean_ranks(ranks: Ranks | None) -> Table:
    means = ranks.means if ranks else {}
    cells = with_best([f"{mean:.2f}" for mean in means.values()], list(means.values()))
    rows = list(zip(means, cells, strict=True))
    return Table("ranks", "Mean ranks", ("Solver", "Mean rank"), "lr", rows, bold=True)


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
    headings = (
        "Solver",
        f"{formats.objective_word(scores.senses).capitalize()} varies",
        *gaps,
        "Time spread",
    )
    return Table("repeats", "Spread of the repeats", headings, "lrrrr", rows)
