-- Format 1; formats.py has the columns of later ones.
-- Rows are only ever added, except that a command is marked when it finishes, and a short run
-- when it has been timed again.
-- Numbers that may be decimals, fractions or beyond 64 bits are text.

CREATE TABLE commands (
    id INTEGER PRIMARY KEY,
    started TEXT NOT NULL,              -- ISO 8601, UTC
    title TEXT NOT NULL,
    command TEXT NOT NULL,
    time_limit REAL NOT NULL,
    memory_limit_mb INTEGER,
    seed INTEGER NOT NULL,
    repeats INTEGER NOT NULL,
    jobs INTEGER NOT NULL,
    fresh INTEGER NOT NULL,             -- 1: it reuses no run of an earlier command
    broken_plugins TEXT NOT NULL,       -- JSON: plugin -> cause
    finished INTEGER NOT NULL DEFAULT 0
);

-- All that decides a run's outcome, apart from the instance.
CREATE TABLE configurations (
    id INTEGER PRIMARY KEY,
    solver TEXT NOT NULL,
    options TEXT NOT NULL,              -- JSON
    code TEXT NOT NULL,                 -- digest of its source files and its libraries' versions
    time_limit REAL NOT NULL,
    memory_limit_mb INTEGER,
    seed INTEGER NOT NULL,
    repeat INTEGER NOT NULL
);

-- What a command runs on each instance. The referee's row has no label.
CREATE TABLE command_solvers (
    id INTEGER PRIMARY KEY,
    command INTEGER NOT NULL REFERENCES commands,
    label TEXT,
    guarantee TEXT,
    configuration INTEGER NOT NULL REFERENCES configurations
);

CREATE TABLE command_instances (
    id INTEGER PRIMARY KEY,
    command INTEGER NOT NULL REFERENCES commands,
    name TEXT NOT NULL,
    source TEXT NOT NULL,
    digest TEXT NOT NULL,               -- of its costs, sizes and demand
    family TEXT NOT NULL,
    n INTEGER NOT NULL,
    sense TEXT NOT NULL,
    total_cost TEXT NOT NULL,
    cost_decimals INTEGER NOT NULL,
    rounded INTEGER NOT NULL,
    published_cost TEXT,
    published_tolerance TEXT,
    notes TEXT NOT NULL                 -- JSON
);
CREATE INDEX instances_of_command ON command_instances (command);

CREATE TABLE command_unread (
    id INTEGER PRIMARY KEY,
    command INTEGER NOT NULL REFERENCES commands,
    source TEXT NOT NULL,
    reason TEXT NOT NULL,
    skipped INTEGER NOT NULL
);

CREATE TABLE machines (
    id INTEGER PRIMARY KEY,
    system TEXT NOT NULL,
    processor TEXT NOT NULL,
    cores INTEGER NOT NULL,
    memory_bytes INTEGER NOT NULL,
    versions TEXT NOT NULL              -- JSON: package -> version
);

-- Of the runs with one digest and configuration, the last counts.
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    command INTEGER NOT NULL REFERENCES commands,
    digest TEXT NOT NULL,
    configuration INTEGER NOT NULL REFERENCES configurations,
    machine INTEGER REFERENCES machines,
    ending TEXT NOT NULL,
    detail TEXT NOT NULL,
    cost INTEGER,                       -- in the instance's integers
    user_cost TEXT,                     -- in the user's units
    lower_bound TEXT,                   -- in the instance's integers; the solver's word
    seconds REAL,                       -- of the first call
    cpu_seconds REAL,
    peak_memory_bytes INTEGER,
    trace TEXT,                         -- JSON: [seconds, cost] for each streamed improvement
    items BLOB                          -- item i is taken if bit i % 8 of byte i / 8 is set
);
CREATE INDEX runs_of_instance ON runs (digest, configuration, command);
