"""Score a comparison and put all its files into the output folder."""

from pathlib import Path

from compare.report.rows import results_csv
from compare.runs.records import Comparison
from compare.scoring.scores import Scores, score


def write_report(comparison: Comparison, folder: Path) -> Scores:
    scores = score(comparison)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "results.csv").write_text(results_csv(scores), encoding="utf-8")
    return scores
