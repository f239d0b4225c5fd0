"""Print pip constraints that hold each requirement in pyproject.toml to its lowest version."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
for requirements in (project["dependencies"], *project["optional-dependencies"].values()):
    for requirement in requirements:
        if match := re.match(r"([\w-]+)[^>]*>=([\d.]+)", requirement):
            print(f"{match[1]}=={match[2]}")
