"""The store's formats: schema.sql is format 1, and format 2 adds columns that may be NULL."""

import sqlite3
from importlib import resources

FORMAT = 2
APPLICATION_ID = int.from_bytes(b"KNAP")
_ADDED_IN_2 = {
    # JSON for how the report is to look; the usable cores, and how many of them others kept busy.
    "commands": {"style": "TEXT", "cores": "INTEGER", "load": "REAL"},
    # The objective is this plus the cost, or for "max" less it. NULL is 0, or the total cost.
    "command_instances": {"objective_offset": "TEXT"},
    # For a short run: its `Timing`.
    "runs": {
        "best_seconds": "REAL",
        "best_cpu_seconds": "REAL",
        "calls": "INTEGER",
        "spread": "REAL",
    },
}


def bring_up_to_date(connection: sqlite3.Connection) -> None:
    """In one transaction, so that a store is in its old format or the new, whenever it is cut."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version == FORMAT:
        return
    first = (
        "" if version else resources.files(__package__).joinpath("schema.sql").read_text("utf-8")
    )
    additions = "".join(
        f"ALTER TABLE {table} ADD COLUMN {name} {kind};"
        for table, columns in _ADDED_IN_2.items()
        for name, kind in columns.items()
    )
    marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT};"
    connection.executescript(f"BEGIN; {first} {additions} {marks} COMMIT;")


def show_as_latest(connection: sqlite3.Connection) -> None:
    """For a reader: temporary views stand in for the tables of format 1, and the file stays."""
    if connection.execute("PRAGMA user_version").fetchone()[0] < FORMAT:
        for table, columns in _ADDED_IN_2.items():
            nulls = ", ".join(f"NULL AS {name}" for name in columns)
            connection.execute(f"CREATE TEMP VIEW {table} AS SELECT *, {nulls} FROM main.{table}")
