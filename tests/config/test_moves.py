"""Released names keep working from their old paths."""

import inspect
from dataclasses import replace
from importlib import import_module
from pkgutil import resolve_name

import numpy as np
import pytest

from windvitals.config.moves import MODULES, NAMES, PARAMETERS
from windvitals.methods.changes.noise import IndexSeries, Spread


def named(path):
    return resolve_name(f"windvitals.{path}")


@pytest.mark.parametrize("old", MODULES)
def test_an_old_module_gives_the_same_objects(old):
    before, now = (import_module(f"windvitals.{path}") for path in (old, MODULES[old]))
    for name, thing in vars(now).items():
        mapped = f"{old}:{name}" in NAMES or f"{old}:{name}" in PARAMETERS
        if callable(thing) and name[0] != "_" and not mapped:
            assert getattr(before, name) is thing


@pytest.mark.parametrize("old", NAMES)
def test_an_old_name_gives_the_same_object(old):
    assert inspect.unwrap(named(old)) is inspect.unwrap(named(NAMES[old]))


def test_old_field_names_can_be_given_read_and_replaced():
    spread = named("methods.health.noise:Spread")(innocent=0.1)
    assert spread == Spread(without_shift=0.1)
    assert spread.innocent == 0.1
    assert replace(spread, innocent=0.2).without_shift == 0.2


def test_functions_and_class_methods_take_their_old_keywords():
    noise, ones = import_module("windvitals.methods.health.noise"), np.ones(12)
    habit = noise.Habit(scatter=0.01, wander=0.01)
    index = noise.Index.of(
        ones, ones / 100, leverage=2 * ones, month=np.arange(12), baseline_months=12, habit=habit
    )
    series = noise.learn(index, habit=habit, farm=Spread())
    assert isinstance(series, IndexSeries)
    assert series.leverage is series.elasticity


def test_a_path_that_never_existed_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("windvitals.methods.health.nothing")
