"""LP, MPS and AMPL files: those of other programs in, and ours out to other programs."""

import importlib.util
import math
import re
import shutil
import subprocess
import sys
from decimal import Decimal

import pulp
import pytest

from compare.sources.records import NamedProblem
from compare.sources.writers.formats import written
from solvers import Problem, solve
from solvers.external.backends import cbc_program

EXPECTED = Problem.pack(
    [7, Decimal("4.5"), 1], [5, 3, 2], 11, at_most=[1, 3, math.inf], names=["a", "b", "c"]
)
LP = """\\ comment
Maximize
 obj: 7 a + 4.5 b + c
Subject To
 room: 5 a + 3 b + 2 c <= 11
Bounds
 b <= 3
Generals
 b c
Binaries
 a
End
"""
MPS = """NAME demo
OBJSENSE
    MAX
ROWS
 N obj
 L room
COLUMNS
 m 'MARKER' 'INTORG'
 a obj 7 room 5
 b obj 4.5
 b room 3
 c obj 1 room 2
 m 'MARKER' 'INTEND'
RHS
 rhs room 11
BOUNDS
 BV bnd a
 UP bnd b 3
 PL bnd c
ENDATA
"""
FORMS = {
    "lp": LP,
    "terse": "max\n7a+4.5b+c\nst\n5a+3b+2c<11\nbounds\n3>=b\ngen\nb\nc\nbin\na\nend",
    "negated row": LP.replace("5 a + 3 b + 2 c <= 11", "- 5 a - 3 b\n - 2 c >= -11"),
    "bound as a row": LP.replace("Bounds\n b <= 3", " few: 2 b <= 7"),
    "a term twice": LP.replace("4.5 b", "4 b + 5e-1 b"),
    "infinite": LP.replace(" b <= 3", " 0 <= b <= 3.5\n 0 <= c <= +inf"),
    "mps": MPS,
    "sense in line": MPS.replace("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"),
    "pulp 3": MPS.replace("OBJSENSE\n    MAX", "*SENSE:Maximize").replace("4.5", f"{4.5:.12e}"),
    "pulp 4": MPS.replace("OBJSENSE\n    MAX", "*SENSE:Maximize")
    .replace(" obj ", " obj -")
    .replace("4.5", "4.500000000000e0"),
    "no set names": MPS.replace(" rhs ", " ").replace(" bnd ", " "),
    "large bound": MPS.replace("PL bnd c", "UP bnd c 1e+30"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_model_is_read_by_its_content(read, form):
    assert read(FORMS[form], "model").problem == EXPECTED


def test_a_name_in_fixed_columns_may_have_a_space(read):
    text = written(NamedProblem("a", "a", Problem.cover([3, 4], [5, 6], 7)), "mps", None)[0]
    assert read(text.replace("x0 ", "a b").replace("x0\n", "a b\n")).problem.names == ["a b", "x1"]


@pytest.mark.parametrize("writer", ["writeLP", "writeMPS"])
def test_what_pulp_writes(read, tmp_path, writer):
    model = pulp.LpProblem("demo", pulp.LpMaximize)
    take = [
        model.add_variable(name, 0, most, pulp.LpInteger)
        for name, most in zip("abc", (1, 3, None), strict=True)
    ]
    model += pulp.lpDot([7, 4.5, 1], take)
    model += pulp.lpDot([5, 3, 2], take) <= 11
    getattr(model, writer)(str(tmp_path / "model"))
    assert read((tmp_path / "model").read_bytes()).problem == EXPECTED


def test_a_constant_counts_in_the_objective(read):
    assert solve(read(LP.replace("+ c\n", "+ c + 100\n")).problem).objective == 116


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LP.replace(" b c\n", " c\n"), "the variable 'b' is continuous"),
        (LP.replace("Bounds", " more: a + b <= 2\nBounds"), "two constraints"),
        (LP.replace("<= 11", "= 11"), "line 5: an equation"),
        (LP.replace("5 a +", "5 a -"), "line 5: 'b' has a negative size"),
        (LP.replace("b <= 3", "b free"), "'b' may be negative"),
        (LP.replace("+ c\n", "+ [ a * b ] / 2\n"), "line 3: expected a number"),
        (LP.replace("End", "SOS\n s: S1:: a:1 b:2\nEnd"), "the section 'SOS'"),
        (LP.replace("End", ""), "cut short"),
        (MPS.replace(" m 'MARKER' 'INTORG'\n", ""), "the variable 'b' is continuous"),
        (MPS.replace("BOUNDS", "RANGES\n r room 2\nBOUNDS"), "line 17: it has several"),
        (MPS.replace("b room 3", "b room x"), "line 11: 'x' is not a number"),
        (MPS.replace("b room 3", "b rom 3"), "line 11"),
        (MPS.replace("ENDATA", ""), "cut short"),
        ("param v := a 1 b 2;\nparam w := a 1;\nparam limit := 3;", "'w', entry 2"),
        ("param v := a 1 b 2;\nparam w : a b :=\n1 2 3\n2 4 5;", "line 2: it has several"),
        ("param v := a 1 b 2;\nvar x{I} binary;", "line 2: 'var x{I} binary' is not data"),
        ("n: 2\nc: 9\nbegin data\n1 2\n3\nend data\n", "line 5"),
        ("n: 3\nc: 9\nbegin data\n1 2\nend data\n", "line 1: it declares 3 items"),
        ("w,v,capacity\n[1 2],[3 4 5],6\n", "line 2: 'v' has 3 entries"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_no_knapsack_is_named(refusal, text, message):
    assert message in refusal(text, "model")


@pytest.mark.parametrize(
    "text",
    [
        "set I := a b;\nparam: v w :=\n a 8 5\n b 0 7 ;\nparam limit := 9; # kg",
        "data; param n := 2; param W := 9;\nparam : I : value, size := 'a' 8 5, 'b' 0 7; end;",
        "set I := a, b;\nparam value default 0 := [a] 8;\nparam weight := b 7 a 5; param c:=9;",
    ],
)
def test_ampl_data(read, text):
    assert read(text, "p.dat").problem == Problem.pack([8, 0], [5, 7], 9, names="ab")


def test_a_log_may_follow_the_data_of_a_ukp_file(read):
    named = read("m: 2\nc: 9\nbegin data\n5\t8\n7\t9\nend data\nn: 7 c: 1\n#Result 1 2\n")
    assert named.problem == Problem.pack([8, 9], [5, 7], 9, at_most=math.inf)


def by_cbc(path):
    said = subprocess.run([cbc_program(), path, "-solve"], capture_output=True, text=True)
    return float(re.search(r"Objective value: +(\S+)", said.stdout)[1])


def by_glpk(path):
    if not shutil.which("glpsol"):
        pytest.skip("GLPK is not installed")
    answer = path.with_suffix(".out")
    subprocess.run(["glpsol", f"--{path.suffix[1:]}", path, "-o", answer], check=True)
    return float(re.search(r"Objective: .* = (\S+)", answer.read_text())[1])


def by_highs(path):
    if not importlib.util.find_spec("highspy"):
        pytest.skip("HiGHS is not installed")
    code = (
        "import highspy, sys; h = highspy.Highs(); h.silent(); h.readModel(sys.argv[1]); h.run();"
        "print(h.getObjectiveValue())"
    )
    return float(subprocess.check_output([sys.executable, "-c", code, path]))


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("other", [by_cbc, by_glpk, by_highs])
@pytest.mark.parametrize("make", [Problem.pack, Problem.cover])
def test_other_solvers_read_what_we_write(save, kind, other, make):
    names = ["x" * 300, "a\nEnd", "é\x7f", "* \\"]
    counts = {"at_least": [0, 1, 0, 0], "at_most": [1, 3, math.inf, 2], "names": names}
    problem = make([7, 4.5, 1e-11, -2], [5, 3, 2, 1], 11, **counts)
    path = save(written(NamedProblem("n" * 200, "a", problem), kind, None)[0], f"model.{kind}")
    sign = -1 if (kind, problem.sense) == ("mps", "max") else 1
    assert sign * other(path) == pytest.approx(solve(problem).objective)


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_cbc_reads_a_model_with_very_many_names(save, kind):
    n = 150_000
    problem = Problem.cover([1] * n, [1] * n, 1, names=range(n))
    path = save(written(NamedProblem("a", "a", problem), kind, None)[0], f"model.{kind}")
    read = subprocess.run([cbc_program(), path, "-quit"], capture_output=True, text=True)
    assert read.returncode == 0
    assert not re.search("not valid|[1-9] errors", read.stdout)


def test_a_table_with_an_instance_in_each_row(save, read_all):
    text = (
        'Set A\n\nid;Weights;Prices;Capacity;Best price\nx;[5 7];"8, 9";9;9.0\ny;[1\n2];[3 4];2;4\n'
    )
    first, second = read_all(save(text))
    assert (first.name, first.problem) == ("items/x", Problem.pack([8, 9], [5, 7], 9))
    assert (second.problem, second.published.cost) == (Problem.pack([3, 4], [1, 2], 2), 3)


def test_ampl_data_may_index_its_one_knapsack(read, refusal):
    text = "param: I: weight value := 1 5 8 2 7 9 3 1 1;\nparam: K: limit := k1 9 {};"
    assert read(text.format("")).problem.terms.limit == 9
    assert "several constraints" in refusal(text.format("k2 9"))
