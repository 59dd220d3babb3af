"""Every example in the README and the manual runs, with any time limit cut to a second."""

import inspect
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import bethescan as bs
from bethescan import testing

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """The Python blocks, and the shell lines that run our command or write it a file."""
    text = page.read_text(encoding="utf-8")
    for language, block in re.findall(r"^```(python|sh)\n(.*?)^```", text, re.M | re.S):
        if language == "python":
            yield block
            continue
        for line in block.replace("\\\n", " ").splitlines():
            if line.startswith("bethescan "):
                yield f"assert main({shlex.split(line, comments=True)[1:]!r}) == 0"
            elif line.startswith(("echo ", "printf ")):
                yield f"subprocess.run({line!r}, shell=True, check=True)"


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_the_examples_of_a_page_run_in_order(page, tmp_path):
    script = "\n".join(["import subprocess", "from bethescan._cli import main", *examples(page)])
    script = re.sub(r"(time_limit=|'--time-limit', ')[1-9]\d*\b", r"\g<1>1", script)
    environment = os.environ | {"MPLBACKEND": "Agg"}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_paper_is_redrawn(tmp_path):
    command = [
        sys.executable,
        ROOT / "examples" / "reproduce_paper.py",
        tmp_path,
        "--scale",
        "0.003",
    ]
    table = subprocess.check_output(command, env=os.environ | {"MPLBACKEND": "Agg"}, text=True)
    assert len(table.splitlines()) == 14
    shown = re.findall(
        r"figures/(\S+\.png)", (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(shown)


def test_the_gallery_is_drawn(tmp_path):
    page = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    script = ["import runpy, sys"]
    for name in re.findall(r"^`(\w+\.py)`", page, re.M):
        script += [f"sys.argv = [{name!r}, {str(tmp_path)!r}, '--seconds', '0.25']"]
        script += [f"runpy.run_path({name!r}, run_name='__main__')"]
    command, environment = [sys.executable, "-c", "\n".join(script)], {"MPLBACKEND": "Agg"}
    subprocess.run(command, cwd=ROOT / "examples", env=os.environ | environment, check=True)
    shown = re.findall(r"figures/(\S+\.png)", page)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(shown)
    assert len(shown) == 6


def test_all_that_is_public_has_a_docstring():
    """The reference is made from them. A field is described in that of its class."""
    for module in (bs, bs.plots, testing):
        for public in (getattr(module, name) for name in module.__all__):
            assert public.__doc__, public
            for name, member in vars(public).items() if isinstance(public, type) else ():
                if not name.startswith("_"):
                    is_field = member is None or inspect.ismemberdescriptor(member)
                    assert name in public.__doc__ if is_field else member.__doc__, (public, name)
