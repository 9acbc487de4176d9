"""tables.tex: the summary tables in booktabs."""

from compare.report.content import Content
from compare.report.templating import render

# A float cannot break across pages, so a long table is cut into several.
_ROWS_ON_A_PAGE = 36


def latex_tables(content: Content) -> str:
    overviews = [table for table in content.by_group if not table.folded]
    tables = [content.overall, *overviews, content.head_to_head, content.mean_ranks]
    tables += [content.repeats, content.over_repeats]
    return render(
        "tables.tex",
        tables=[table for table in tables if table.rows],
        word=content.word,
        ranks=content.ranks,
        noise=content.conditions.noise,
        rows_on_a_page=_ROWS_ON_A_PAGE,
    )
