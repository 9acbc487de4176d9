"""tables.tex: the summary tables in booktabs."""

from compare.report.content import Content
from compare.report.templating import render

# A float cannot break across pages, so a long table is cut into several.
_ROWS_ON_A_PAGE = 40


def latex_tables(content: Content) -> str:
    overviews = [table for table in content.by_group if not table.folded]
    tables = [content.overall, *overviews, content.head_to_head, content.repeats]
    return render(
        "tables.tex",
        tables=[table for table in tables if table.rows],
        rows_on_a_page=_ROWS_ON_A_PAGE,
    )
