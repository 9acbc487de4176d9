-- A store of format 1. Never edit it: every later version must open it.
PRAGMA application_id = 1263419728;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE command_instances (
    id INTEGER PRIMARY KEY,
    command INTEGER NOT NULL REFERENCES commands,
    name TEXT NOT NULL,
    source TEXT NOT NULL,
    digest TEXT NOT NULL,
    family TEXT NOT NULL,
    n INTEGER NOT NULL,
    sense TEXT NOT NULL,
    total_cost TEXT NOT NULL,
    cost_decimals INTEGER NOT NULL,
    rounded INTEGER NOT NULL,
    published_cost TEXT,
    published_tolerance TEXT,
    notes TEXT NOT NULL
);
INSERT INTO "command_instances" VALUES(1,1,'''); DROP TABLE runs; --','set/first.txt','0123456789abcdef0123456789abcdef','circle',12,'max','30.50',2,0,'12.3','0.05','["a note"]');
CREATE TABLE command_solvers (
    id INTEGER PRIMARY KEY,
    command INTEGER NOT NULL REFERENCES commands,
    label TEXT,
    guarantee TEXT,
    configuration INTEGER NOT NULL REFERENCES configurations
);
INSERT INTO "command_solvers" VALUES(1,1,NULL,NULL,1);
INSERT INTO "command_solvers" VALUES(2,1,'mine:k=1','4/3',2);
CREATE TABLE command_unread (
    id INTEGER PRIMARY KEY,
    command INTEGER NOT NULL REFERENCES commands,
    source TEXT NOT NULL,
    reason TEXT NOT NULL,
    skipped INTEGER NOT NULL
);
INSERT INTO "command_unread" VALUES(1,1,'set/bad.txt','line 2: not a number',0);
CREATE TABLE commands (
    id INTEGER PRIMARY KEY,
    started TEXT NOT NULL,
    title TEXT NOT NULL,
    command TEXT NOT NULL,
    time_limit REAL NOT NULL,
    memory_limit_mb INTEGER,
    seed INTEGER NOT NULL,
    repeats INTEGER NOT NULL,
    jobs INTEGER NOT NULL,
    fresh INTEGER NOT NULL,
    broken_plugins TEXT NOT NULL,
    finished INTEGER NOT NULL DEFAULT 0
);
INSERT INTO "commands" VALUES(1,'2026-12-20T06:39:43+00:00','set','python -m compare',2.5,512,7,1,2,0,'{"broken.py": "SyntaxError"}',1);
CREATE TABLE configurations (
    id INTEGER PRIMARY KEY,
    solver TEXT NOT NULL,
    options TEXT NOT NULL,
    code TEXT NOT NULL,
    time_limit REAL NOT NULL,
    memory_limit_mb INTEGER,
    seed INTEGER NOT NULL,
    repeat INTEGER NOT NULL
);
INSERT INTO "configurations" VALUES(1,'exact','{}','code of exact',2.5,512,7,0);
INSERT INTO "configurations" VALUES(2,'mine','{"k": 1}','code of mine',2.5,512,7,0);
CREATE TABLE machines (
    id INTEGER PRIMARY KEY,
    system TEXT NOT NULL,
    processor TEXT NOT NULL,
    cores INTEGER NOT NULL,
    memory_bytes INTEGER NOT NULL,
    versions TEXT NOT NULL
);
INSERT INTO "machines" VALUES(1,'Linux','a processor',4,8589934592,'{"python": "3.11.9"}');
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    command INTEGER NOT NULL REFERENCES commands,
    digest TEXT NOT NULL,
    configuration INTEGER NOT NULL REFERENCES configurations,
    machine INTEGER REFERENCES machines,
    ending TEXT NOT NULL,
    detail TEXT NOT NULL,
    cost INTEGER,
    user_cost TEXT,
    lower_bound TEXT,
    seconds REAL,
    cpu_seconds REAL,
    peak_memory_bytes INTEGER,
    trace TEXT,
    items BLOB
);
INSERT INTO "runs" VALUES(1,1,'0123456789abcdef0123456789abcdef',1,1,'declined','too large',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "runs" VALUES(2,1,'0123456789abcdef0123456789abcdef',2,1,'timeout','killed',1250,'12.50','1180591620717411303424',3.5,3.25,67108864,'[[0.5, 1300], [1.0, 1250]]',X'0902');
CREATE INDEX instances_of_command ON command_instances (command);
CREATE INDEX runs_of_instance ON runs (digest, configuration, command);
COMMIT;
