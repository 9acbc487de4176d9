import subprocess
import sys

from compare.common.shell import shell_words

WORDS = ["my set\\", "gr,igr", "a&b", "(value weight)*", "it's", "50%", "C:\\data\\a.csv"]


def test_this_systems_shell_gives_the_words_back(tmp_path):
    (echo := tmp_path / "echo.py").write_text("import sys; print(sys.argv[1:])")
    command = shell_words([sys.executable, echo, *WORDS])
    done = subprocess.run(command, shell=True, input="", capture_output=True, text=True)
    assert done.stdout.strip() == str(WORDS)


def test_windows_gets_double_quotes(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert shell_words(["C:\\a.csv", "my set", "gr,igr"]) == 'C:\\a.csv "my set" "gr,igr"'
