"""The charts, as SVG. Matplotlib is imported only if one of them has something to show."""

from collections.abc import Sequence

from compare.report.charts.plans import plan_charts
from compare.scoring.groups import Group
from compare.scoring.scores import Scores


def draw_charts(scores: Scores, sizes: Sequence[Group]) -> dict[str, str]:
    """Each chart's SVG by its name, in the order of the report."""
    plans = plan_charts(scores, sizes)
    if not plans:
        return {}
    from compare.report.charts.drawing import draw

    return {plan.name: draw(plan, list(scores.comparison.setup.guarantees)) for plan in plans}
