"""The flasher's search for a second liquid, where that is hardest."""

import numpy as np
import pytest

import nannoolal_thermo as nt

T = 320.0
MIXTURES = [  # the last compound makes the first two mix
    ["water", "toluene", "acetone"],
    ["water", "ethyl acetate", "1,2-dimethoxyethane"],
    ["water", "2-methyltetrahydrofuran", "dimethyl sulfoxide"],
    ["water", "oleic acid", "ethanol"],
]


def liquids(flasher, zs, P):
    return np.array([one.zs for one in flasher.flash_quietly(T=T, P=P, zs=zs.tolist()).liquids])


@pytest.mark.parametrize("P", [2e5, 9.9e5])
@pytest.mark.parametrize("ids", MIXTURES)
def test_a_split_is_followed_to_its_plait_point(ids, P):
    flasher, step = nt.flasher(ids), 0.05
    tie_line = liquids(flasher, np.array([0.7, 0.29, 0.01]), P)
    for _ in range(80):
        zs = (1 - step) * tie_line.mean(axis=0) + [0, 0, step]
        if len(found := liquids(flasher, zs, P)) == 2:
            tie_line = found
        else:
            step /= 2
    assert np.ptp(tie_line, axis=0).max() < 0.03


@pytest.mark.parametrize("ids", MIXTURES)
def test_a_liquid_at_the_edge_of_a_split_has_nothing_below_its_tangent_plane(ids):
    flasher, model, random = nt.flasher(ids), nt.activity_model(ids), np.random.default_rng(0)
    trials = random.dirichlet([0.6] * 3, 3000)
    ln_activities = np.log(trials) + model.ln_gammas_at(T, trials)
    for share in random.uniform(0.1, 0.4, 5):
        two, one = np.array([1 - share, share, 0.0]), np.array([0.0, 0.0, 1.0])
        for _ in range(12):
            middle = (one + two) / 2
            if len(liquids(flasher, middle, 101325.0)) > 1:
                two = middle
            else:
                one = middle
        plane = np.log(one) + model.ln_gammas_at(T, one)
        assert two[2] > 0 and (trials * (ln_activities - plane)).sum(axis=1).min() > -1e-8
