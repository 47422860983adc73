"""Finds other stacks. A test that needs one is skipped where it is not installed."""

from pathlib import Path

import pytest
from ament_index_python import PackageNotFoundError, get_package_prefix


def prefix(package):
    try:
        return get_package_prefix(package)
    except PackageNotFoundError:
        pytest.skip(f"needs {package}")


def program(package, name):
    return Path(prefix(package), "lib", package, name)
