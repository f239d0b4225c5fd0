"""A warning for a scheduler that was installed without our extra, in a version that loses fires."""

import re
import warnings
from importlib.metadata import version


def warn_if_older(package: str, lowest: str, fault: str) -> None:
    installed = version(package)
    if _numbers(installed) < _numbers(lowest):
        warnings.warn(f"{package} {installed} {fault}: install {lowest} or later", RuntimeWarning, stacklevel=2)


def _numbers(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", text)[:3]]
