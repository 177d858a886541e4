import numpy as np
import pytest

import tsp12
from tsp12.generators.hunt_moves import CHOICES, Sketch


@pytest.mark.parametrize("solver", CHOICES)
def test_every_move_keeps_the_planted_start_legal(solver):
    rng = np.random.default_rng(0)
    sketch = Sketch.ring(13, rng)
    for _ in range(300):
        sketch = sketch.changed(CHOICES[solver], rng)
        result = tsp12.solve(sketch.instance(CHOICES[solver]), solver, start="planted")
        assert result.status == "ok", result.message


def test_as_a_family_it_depends_on_the_seed_alone():
    first, again, other = (
        tsp12.generate("hunt", seed, solver="py119", steps=200) for seed in (1, 1, 2)
    )
    assert first.edges().tolist() == again.edges().tolist() != other.edges().tolist()
    assert first.optimum == tsp12.solve(first, "sat").cost
