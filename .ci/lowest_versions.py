"""Print the dependencies of the package, its plots and its datasets at their lowest versions."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["plot"], *extras["xarray"]):
    print(requirement.replace(">=", "=="))
