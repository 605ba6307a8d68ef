"""Small models for tests."""

from types import SimpleNamespace

import numpy as np

import cgeblocks

CHEAPER_IMPORTS = [{"target": "PWM", "where": {"product": ["P01", "P02"]}, "multiply": 0.9}]


def invented(*overlays, periods=2, **tables):
    """The configuration of a small invented economy, with no scenario."""
    config = {"extends": ["invented", *overlays], "time": {"periods": [1, periods]}}
    return config | {"scenarios": {}} | tables


def shocked(config, shocks=CHEAPER_IMPORTS, **arguments):
    return cgeblocks.Model(config).solve(shocks, **arguments)


def last(results, name, scenario="shock"):
    """A symbol in the last period."""
    return results[name].loc[scenario, results.periods[-1]]


def gap(results, name):
    """The relative change of each cell from the baseline, in the last period."""
    return np.abs(last(results, name) / last(results, name, "baseline") - 1)


def assert_sound(model):
    assert [check for check in model.check() if not check.passed] == []


def block(*records):
    """The `blocks` argument for one more block, `mine`, with these records."""
    return {"mine": SimpleNamespace(equations=cgeblocks.hookimpl(lambda: records), __doc__="")}
