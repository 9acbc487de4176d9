* "parts"
* x0 is "pump, large"
* x1 is "=valve"
* The profits are negated: the best profit is minus the objective.
NAME          KNAPSACK
ROWS
 N  OBJ
 L  KNAPSACK
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0        OBJ            -1200.5
    x0        KNAPSACK            30
    x1        OBJ              -8.25
    x1        KNAPSACK            60
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       KNAPSACK            75
BOUNDS
 UP BOUND     x0                   1
 UP BOUND     x1                   1
ENDATA
