"""Opening the store, and refusing a file that is not a sound store of a known format."""

import contextlib
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from compare.common.errors import UsageError, UserError

FILE_NAME = "results.sqlite"
FORMAT = 1
APPLICATION_ID = int.from_bytes(b"KNAP")
_LOCK_NAME = ".lock"


def damaged(path: Path, cause: object) -> UserError:
    return UserError(
        f"{path} is damaged or is not a results store ({cause}). "
        "It is left as it is; move it away, or choose another folder."
    )


def explained(path: Path, error: sqlite3.Error | OSError) -> UserError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
        return damaged(path, error)
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        return UserError(
            f"cannot write to {path}: {error}. Is the disk full? "
            "The runs saved so far are safe, and the same command resumes from them."
        )
    return UserError(f"cannot use {path}: {getattr(error, 'strerror', None) or error}")


def open_to_read(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)
    with _closed_on_error(connection):
        # One snapshot throughout, even while a command is adding runs.
        connection.execute("BEGIN")
        if _is_empty(connection, path):
            raise UserError(f"{path} holds no results")
    return connection


def open_to_write(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, check_same_thread=False)
    with _closed_on_error(connection):
        if _is_empty(connection, path):
            schema = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8")
            marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT};"
            connection.executescript(f"BEGIN; {schema} {marks} COMMIT;")
        # With a write-ahead log, a commit waits for no disk and still survives a kill.
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = NORMAL")
    return connection


def close_after_writing(connection: sqlite3.Connection) -> None:
    """Leave one file, which can be copied alone and read from a read-only folder."""
    with contextlib.closing(connection), contextlib.suppress(sqlite3.Error):
        connection.rollback()
        connection.execute("PRAGMA journal_mode = DELETE")


@contextlib.contextmanager
def locked_folder(folder: Path) -> Iterator[None]:
    """Keep other commands out. SQLite's locks are portable, and go when their process does."""
    with contextlib.ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock = sqlite3.connect(folder / _LOCK_NAME, timeout=0)
            stack.callback(lock.close)
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except (sqlite3.Error, OSError) as error:
            if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY:
                raise UsageError(
                    f"{folder} is in use by another comparison; wait for it, or use another --out"
                ) from None
            cause = getattr(error, "strerror", None) or error
            raise UserError(f"cannot write to the output folder {folder}: {cause}") from None
        yield


def _is_empty(connection: sqlite3.Connection, path: Path) -> bool:
    """If it is not, it must be a sound store."""
    (application,) = connection.execute("PRAGMA application_id").fetchone()
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if application != APPLICATION_ID:
        if path.stat().st_size:
            raise damaged(path, "another program made it")
        return True
    if version > FORMAT:
        raise UserError(
            f"{path} has format {version}, and this version reads format {FORMAT}. "
            "Upgrade min-knapsack, or choose another folder."
        )
    (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise damaged(path, verdict.splitlines()[-1])
    return False


@contextlib.contextmanager
def _closed_on_error(connection: sqlite3.Connection) -> Iterator[None]:
    try:
        yield
    except BaseException:
        connection.close()
        raise
