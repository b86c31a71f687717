"""The contact model's free variables, where they start, and their fit by gradient descent."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from nannoolal_thermo.activity.contact import crystal, network
from nannoolal_thermo.activity.contact.atoms import LEVELS, ROLES, SITES, Atoms, Described
from nannoolal_thermo.activity.contact.gases import STAND_INS
from nannoolal_thermo.activity.contact.network import N_OUTPUTS, N_PACKING, N_SITES
from nannoolal_thermo.activity.contact.parameters import ContactParameters
from nannoolal_thermo.extras import import_extra
from nannoolal_thermo.training.activity.batches import N_ATOMS, N_MOLECULES, Batches
from nannoolal_thermo.training.activity.miscibility import everyday_solvents
from nannoolal_thermo.training.activity.objective import drift_in_water, jax, jnp, misfit
from nannoolal_thermo.training.activity.training_data import MEASURED, PRESSURES, TrainingData
from nannoolal_thermo.training.activity.vapours import SIDES

optax = import_extra("optax", "train", "Training the activity model")

WIDTH, CRYSTAL_WIDTH = 128, 16
LEARNING_RATE = 4e-3
DECAY = 0.25  # of the network's weights
DROPOUT = 0.08
# The strength of one more dropout mask, for a whole molecule that has few measurements as a liquid.
# It is stronger for a solid in several solvents, which is drawn often enough to be memorised.
SHAKING = (1.0, 3.3)
_SETTLING = 150  # last steps without that mask, which would leave a bias
OFFSET_DROPOUT = 0.35  # how often the network must do without a compound's own offsets
OFFSET_PENALTY = 0.25
ENERGY_PENALTY = 0.01  # on departures from the physical form of the affinities
CORRECTION_PENALTY = 1e-4  # on the network's departures from the atom types' starting values
CRYSTAL_PENALTY = 3.0  # on the weights that correct Tm and Hfus
REFERENCE_PENALTY = 0.05  # on a compound's own correction to its fugacity above Tc
_LIFT = 3.0  # of those corrections over their variables, so that they move as fast as the rest
MIN_SYSTEMS = 2  # a compound in fewer gets no offsets of its own
_BULK = (*PRESSURES, "excess_enthalpy", "liquid_liquid")

# Water and octanol cannot tell all hydrogen bonds apart, so those stay nearer their start.
_RESTRAINTS = np.concatenate(
    [np.where(ROLES == "general", 0.3, 4.0), [10.0, 30.0, 30.0, 10.0], np.full(N_PACKING, 10.0)]
)

Variables = dict[str, Any]


class Descent:
    """A fit that can be continued on more data. `described` must hold every compound of it all."""

    def __init__(self, described: Mapping[str, Described], measured: Iterable[str]) -> None:
        named = {name for one in measured for name in (one, described[one].parent)}
        self.described, self.with_offsets = described, sorted(named)
        self.rng = np.random.default_rng(0)
        n_features = next(iter(described.values())).atoms.features.shape[1]
        self.variables = _starting_values(self.rng, n_features, len(named))

    def run(
        self, data: TrainingData, n_steps: int, rate: float, step_done: Callable[[], Any]
    ) -> ContactParameters:
        """Descend from the present variables; the learning rate falls from `rate` to nothing."""
        batches, counts = Batches(data, self.described), data.systems_per_compound()
        evidence = counts.copy()
        for smiles, count in counts.items():
            evidence[self.described[smiles].parent] += count * bool(self.described[smiles].added)
        # A stand-in's offsets are all that tells it from the compound whose atoms it has.
        rows = {
            smiles: row
            for row, smiles in enumerate(self.with_offsets)
            if evidence[smiles] >= MIN_SYSTEMS or smiles in STAND_INS
        }
        is_stand_in = np.array([smiles in STAND_INS for smiles in self.described])
        own_rows = np.array([rows.get(smiles, -1) for smiles in self.described])
        offset_rows = np.array([rows.get(one.parent, -1) for one in self.described.values()])
        as_liquid = data.systems_per_compound(MEASURED)
        solids = set(data.mixtures["solids"]["first"])
        shaking = np.array(
            [SHAKING[one in solids] / (1 + as_liquid[one]) for one in self.described], np.float32
        )
        is_tethered = _tethered(data, self.described)
        atoms = jax.device_put(batches.atoms)
        masks = (self.rng.random((4 * N_ATOMS, WIDTH)) > DROPOUT) / np.float32(1 - DROPOUT)
        masks = jax.device_put(masks)  # drawing new ones would cost more than the step
        variables, state = self.variables, _OPTIMISER.init(self.variables)
        warm_up = max(1, n_steps // 30)
        rates = np.interp(range(n_steps), [0, warm_up, n_steps], [0, rate * LEARNING_RATE, 0])
        for left, pace in zip(range(n_steps, 0, -1), rates.astype(np.float32), strict=True):
            batch = batches.draw(self.rng)
            is_kept = self.rng.random(N_MOLECULES) > OFFSET_DROPOUT
            is_kept |= is_stand_in[batch["compounds"]]
            batch["reference_rows"] = own_rows[batch["compounds"]]
            batch["offset_rows"] = np.where(is_kept, offset_rows[batch["compounds"]], -1)
            batch["first_mask"], batch["shared_mask"] = self.rng.integers(3 * N_ATOMS, size=2)
            batch["shaking"] = shaking[batch["compounds"]] * (left > _SETTLING)
            batch["is_tethered"] = is_tethered[batch["compounds"]]
            variables, state = _step(variables, state, batch, atoms, masks, pace)
            step_done()
        self.variables = jax.tree.map(np.asarray, variables)
        return self._parameters(data, counts, rows)

    def _parameters(
        self, data: TrainingData, counts: Counter[str], rows: Mapping[str, int]
    ) -> ContactParameters:
        variables, compounds = self.variables, sorted({*counts, *rows})
        offsets = np.zeros((len(compounds), N_SITES + 1), np.float32)
        for place, smiles in enumerate(compounds):
            if smiles in rows:
                offsets[place] = variables["offsets"][rows[smiles]]
        # A solute known only in water or octanol says little about the other solvents.
        evidence = dict.fromkeys(data.solutes.index, 0.1) | dict(counts)
        familiar: dict[int, float] = {}
        for smiles, amount in evidence.items():
            for code in set(self.described[smiles].environments.tolist()):
                familiar[code] = familiar.get(code, 0.0) + amount
        shared, own = (_LIFT * variables[name] for name in ("shared_reference", "references"))
        energies = np.asarray(_energies(variables), float)
        return ContactParameters(
            weights=variables["network"],
            energies=(energies + energies.swapaxes(1, 2)) / 2,  # to the last digit
            size_exponent=float(_size_exponent(variables)),
            systems={smiles: counts[smiles] for smiles in compounds},
            offsets=dict(zip(compounds, offsets, strict=True)),
            environments=familiar,
            references={"": shared.tolist()}
            | {s: (shared + own[row]).tolist() for s, row in rows.items() if own[row].any()},
        )


def _tethered(data: TrainingData, compounds: Iterable[str]) -> np.ndarray:
    """1 for a liquid that has no bulk data with water, whose offsets must move it little there.

    Water magnifies them, so a small gain in other solvents could cost a factor of five.
    """
    aqueous = (pair.split() for pair in data.pairs(_BULK) if "O" in pair.split())
    free = {*STAND_INS, *everyday_solvents()}.union(*aqueous)
    liquids = data.systems_per_compound(MEASURED)
    return np.array([one in liquids and one not in free for one in compounds], np.float32)


def _starting_values(rng: np.random.Generator, n_features: int, n_compounds: int) -> Variables:
    places = rng.normal(0.0, 0.04, (N_SITES, 4))
    places[[site["name"] == "fluorine" for site in SITES], 0] = 0.35
    variables = {
        "network": {
            "input": rng.normal(0.0, 0.15, (n_features, WIDTH)),
            "input_bias": np.zeros(WIDTH),
            "hidden": rng.normal(0.0, WIDTH**-0.5, (WIDTH, WIDTH)),
            "hidden_bias": np.zeros(WIDTH),
            "output": rng.normal(0.0, 0.005, (WIDTH, N_OUTPUTS + N_PACKING)),
            "direct": np.zeros((n_features, N_OUTPUTS + N_PACKING)),
            "crystal_hidden": rng.normal(0.0, 0.2, (crystal.N_INPUTS, CRYSTAL_WIDTH)),
            "crystal_output": np.zeros((crystal.N_INPUTS + CRYSTAL_WIDTH, 3)),
        },
        "offsets": np.zeros((n_compounds, N_SITES + 1)),
        "shared_reference": np.zeros(2),
        "references": np.zeros((n_compounds, 2)),
        "charges": np.array([float(site["charge"]) for site in SITES]),
        "places": places,
        "donating": np.char.endswith(ROLES, "donor") * 1.1 * LEVELS**0.7,
        "accepting": np.char.endswith(ROLES, "acceptor") * 1.1 * LEVELS**0.6,
        "term_weights": np.array([[1.0, 1.0, 1.0], [1.0, 1.0, 1.5], [0.0, 0.0, 0.0]]),
        "departures": np.zeros((3, N_SITES, N_SITES)),
        "size_exponent": np.zeros(()),
    }
    return jax.tree.map(lambda values: values.astype(np.float32), variables)


def _size_exponent(variables: Variables) -> Any:
    return 0.75 + 0.2 * jnp.tanh(variables["size_exponent"])


def _energies(variables: Variables) -> Any:
    """Opposite charges attract, unlike surfaces repel, donors bind acceptors; and departures."""
    charges, places = variables["charges"], variables["places"]
    bonds = jnp.outer(variables["donating"], variables["accepting"])
    bonds = bonds + bonds.T - jnp.diag(bonds)[:, None] - jnp.diag(bonds)
    terms = [
        0.5 * (charges[:, None] - charges) ** 2,
        -((places[:, None] - places) ** 2).sum(axis=-1),
        bonds,
    ]
    departures = variables["departures"] * np.array([0.5, 1.0, 2.0])[:, None, None]
    free = (departures + jnp.swapaxes(departures, 1, 2)) * (1 - np.eye(N_SITES)) / 2
    return jnp.tensordot(variables["term_weights"], jnp.stack(terms), 1) + free


def _loss(variables: Variables, batch: Any, every_atom: Atoms, masks: Any) -> Any:
    atoms = Atoms(*(part[batch["atoms"]] for part in every_atom))
    keep = jax.lax.dynamic_slice_in_dim(masks, batch["first_mask"], N_ATOMS)
    shared = jax.lax.dynamic_slice_in_dim(masks, batch["shared_mask"], N_MOLECULES)
    keep = keep * (1 + batch["shaking"][:, None] * (shared - 1))[batch["owners"]]
    output = network.corrections(variables["network"], atoms.features, jnp, keep)
    offsets = variables["offsets"][batch["offset_rows"]] * (batch["offset_rows"] >= 0)[:, None]
    plain = network.atom_contributions(atoms, output, jnp)
    contacts = network.with_offsets(atoms, plain, offsets[batch["owners"]], jnp)
    sums, plain_sums, packing = (
        jax.ops.segment_sum(terms, batch["owners"], N_MOLECULES, indices_are_sorted=True)
        for terms in (contacts, plain, crystal.packing_terms(atoms, output, jnp))
    )

    def crystals(places: Any, given: Any) -> Any:
        return crystal.corrected(variables["network"], packing[places], given, jnp)

    molecules, without_offsets = (
        network.molecule_rows(one + 1e-9, _size_exponent(variables), jnp)
        for one in (sums, plain_sums)
    )
    energies, water = _energies(variables), molecules[batch["solvents"][0]]
    is_real = batch["owners"] < N_MOLECULES - 1
    rows, states = batch["reference_rows"], batch["states"]
    references = (
        variables["shared_reference"] + variables["references"][rows] * (rows >= 0)[:, None]
    )
    lifts = {
        f"{side}_lift": sum(
            _LIFT * states[f"{side}_term{k}"] * references[states["pair"][:, place], k]
            for k in (0, 1)
        )
        for place, side in enumerate(SIDES)
    }
    return (
        misfit(molecules, energies, crystals, batch | {"states": states | lifts})
        + batch["is_tethered"] @ drift_in_water(molecules, without_offsets, water, energies)
        + CRYSTAL_PENALTY * (variables["network"]["crystal_output"] ** 2).sum()
        + REFERENCE_PENALTY * (variables["references"] ** 2).sum()
        + CORRECTION_PENALTY * is_real @ output**2 @ _RESTRAINTS
        + OFFSET_PENALTY * (variables["offsets"] ** 2).sum()
        + ENERGY_PENALTY * (variables["departures"] ** 2).sum()
    )


_OPTIMISER = optax.chain(
    optax.clip_by_global_norm(2000.0),
    optax.adamw(1.0, b2=0.99, weight_decay=DECAY, mask=lambda v: {k: k == "network" for k in v}),
)


@jax.jit
def _step(variables: Variables, state: Any, batch: Any, atoms: Atoms, masks: Any, pace: Any) -> Any:
    gradient = jax.tree.map(jnp.nan_to_num, jax.grad(_loss)(variables, batch, atoms, masks))
    updates, state = _OPTIMISER.update(gradient, state, variables)
    return jax.tree.map(lambda old, change: old + pace * change, variables, updates), state
