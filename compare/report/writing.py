"""Score a comparison and put all its files into the output folder."""

import contextlib
import re
from collections.abc import Collection
from pathlib import Path

from compare.common.errors import UserError
from compare.report.charts.plans import NAMES
from compare.report.content import gather
from compare.report.html import html_page
from compare.report.latex import latex_tables
from compare.report.markdown import CHARTS, PAGES, markdown_files
from compare.report.rows import results_csv
from compare.runs.records import Comparison
from compare.scoring.scores import Scores, score

# The names that a report may have left behind. Any other file in these folders is the user's.
_OWN_NAMES = {
    CHARTS: re.compile(rf"({'|'.join(NAMES)})\.svg"),
    PAGES: re.compile(
        r"(solvers|(gap|time|all)-by-(family|size)|head-to-head|repeats|cost|gap|time"
        r"|problem-(runs|instances|files)|notes|machines|command)-[1-9][0-9]*\.md"
    ),
}


def write_report(comparison: Comparison, folder: Path) -> Scores:
    """The same comparison always gives the same bytes."""
    scores = score(comparison)
    _write(folder / "results.csv", results_csv(scores))
    content = gather(scores)
    files = {
        **markdown_files(content),
        "report.html": html_page(content),
        "tables.tex": latex_tables(content),
    }
    for name, text in files.items():
        _write(folder / name, text)
    _remove_stale(folder, files)
    return scores


def _write(path: Path, text: str) -> None:
    """Through a draft, so that a full disk or Ctrl-C leaves no half of a file."""
    draft = path.with_name(f".{path.name}.draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(text.encode())
        draft.replace(path)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _remove_stale(folder: Path, current: Collection[str]) -> None:
    for subfolder, own_name in _OWN_NAMES.items():
        for path in (folder / subfolder).glob("*"):
            if own_name.fullmatch(path.name) and f"{subfolder}/{path.name}" not in current:
                # The report no longer links to it, so one that will not go does no harm.
                with contextlib.suppress(OSError):
                    path.unlink()
                    path.parent.rmdir()
