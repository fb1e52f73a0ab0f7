"""Deep nesting is an error, not a crash."""

import sys

import pytest

from dqviz.backends.bdd import Manager
from dqviz.formats.json_text import parse_json


def test_deep_nesting_is_refused_after_a_back_end_has_raised_the_limit():
    Manager("python", [])
    limit = sys.getrecursionlimit()
    with pytest.raises(RecursionError):
        parse_json("[" * 200_000)
    assert sys.getrecursionlimit() == limit
