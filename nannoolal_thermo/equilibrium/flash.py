"""The flasher: thermo's interface on our solvers, which says when a result is outside its model."""

import math
import os
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import thermo
from scipy.optimize import brentq
from thermo.coolprop import has_CoolProp
from thermo.phase_identification import identify_sort_phases

from nannoolal_thermo._moved import known_to_json
from nannoolal_thermo.activity.models import ACTIVITY_MODELS
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.lists import compounds_of, label
from nannoolal_thermo.compounds.packages import thermo_packages
from nannoolal_thermo.equilibrium import specifications
from nannoolal_thermo.equilibrium.cautions import cautions, compound_cautions
from nannoolal_thermo.equilibrium.phase_split import Barred, Phases, split
from nannoolal_thermo.equilibrium.solids.fusion import FUSION_CONSTANTS, solid_of
from nannoolal_thermo.equilibrium.specifications import Path
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.extras import provided
from nannoolal_thermo.phases.assembly import CUBICS, assemble
from nannoolal_thermo.phases.fugacities import Fugacities, fugacities_of
from nannoolal_thermo.phases.typed_in import TABLE_MODELS, BinaryTable
from nannoolal_thermo.properties.conditions import (
    P_RANGE,
    T_RANGE,
    model_named,
    mole_fractions,
    within,
)

MODELS = (*ACTIVITY_MODELS, *CUBICS, *TABLE_MODELS)
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx")

_ABSENT = 1e-60  # a mole fraction
_TOLERANCES = {"H": 1e-5, "U": 1e-5, "S": 3e-8}  # J/mol and J/mol/K
_LATER_ARGUMENTS = ("SF", "V", "H", "S", "G", "U", "A", "solution", "hot_start", "retry", "dest")
_STATE = (
    *("gas", "liquids", "solids", "betas", "flash_specs", "flash_convergence"),
    *("constants", "correlations", "settings", "flasher"),
)

Solution = tuple[Any, list[Any], list[Any], list[float], dict[str, Any]]


@known_to_json
class MultiphaseFlash(thermo.FlashVLN):
    """thermo's flasher for a vapour and any number of liquids, as `flasher` builds it.

    Attributes
    ----------
    source : str
        The models that were chosen, and where each Henry constant came from.
    labels : list of str
        Each compound's name, or its SMILES if it has none.
    gases : list of int
        Under an activity model, the indices of the compounds that are gases.
    fusion : list
        Each compound's melting point in K and enthalpy of fusion in J/mol, or None for either.
    capacity_ratios : list of float
        Each compound's heat capacity of fusion over its entropy of fusion.
    """

    capacity_ratios: Sequence[float] = ()  # a flasher that 0.2.0 stored has none, and takes 1

    def __init__(
        self,
        constants: Any,
        correlations: Any,
        gas: Any,
        liquid: Any,
        *,
        source: str,
        labels: list[str],
        gases: list[int],
        fusion: list[list[float | None]],
        capacity_ratios: Sequence[float] = (),
    ) -> None:
        self.source, self.labels, self.gases, self.fusion = source, labels, gases, fusion
        self.liquid, self.capacity_ratios = liquid, list(capacity_ratios)
        super().__init__(constants, correlations, liquids=[liquid, liquid], gas=gas)

    def __reduce__(self) -> tuple[Any, ...]:
        return _blank_flasher, (), self.__dict__

    def flash(
        self, zs: Any = None, T: Any = None, P: Any = None, VF: Any = None, *more: Any, **specs: Any
    ) -> Any:
        """Find the equilibrium state. The arguments and the result are thermo's.

        Parameters
        ----------
        zs : list of float
            Mole fractions of the feed; not needed for one compound.
        T, P, VF : float, optional
            Temperature in K, pressure in Pa and molar vapour fraction.
        **specs : float
            ``H`` in J/mol, ``S`` in J/mol/K, or another of thermo's. Give two in all.

        Returns
        -------
        thermo.EquilibriumState

        Raises
        ------
        EstimationError
            If the input is impossible, or no state meets it.

        Warns
        -----
        EstimationWarning
            Past the model's range, or where a solid would form.
        """
        specs.update(zip(_LATER_ARGUMENTS[: len(more)], more, strict=True))
        dest = specs.pop("dest", None)
        state = self.flash_quietly(zs, T, P, VF, **specs)
        for text in cautions(self, state).values():
            warnings.warn(text, EstimationWarning, stacklevel=2)
        if dest is None:
            return state
        # thermo's streams pass their own constructor, which returns nothing.
        return dest(state.T, state.P, state.zs, **{name: getattr(state, name) for name in _STATE})

    def flash_quietly(
        self, zs: Any = None, T: Any = None, P: Any = None, VF: Any = None, **specs: Any
    ) -> Any:
        """`flash` without its warnings, for a sweep of many states."""
        zs = mole_fractions([1.0] if zs is None and self.N == 1 else zs, self.N)
        T = None if T is None else within("T", T, T_RANGE, " K")
        P = None if P is None else within("P", P, P_RANGE, " Pa")
        given = [name for name, value in {"T": T, "P": P, "VF": VF}.items() if value is not None]
        for name, value in specs.items():
            if value is not None and (name[0].isupper() or name.startswith("rho")):
                specs[name] = within(name, value, (-1e30, 1e30))
                given.append(name)
        if len(given) != 2 or (VF is not None and T is None and P is None):
            raise EstimationError(
                "give T and P, either with VF, or P with H or S; "
                f"got {' and '.join(given) or 'none of them'}"
            )
        if VF is None:
            return super().flash(zs=zs, T=T, P=P, **specs)
        VF = within("VF", VF, (0, 1))
        specs = {"VF": VF, **({"P": P} if T is None else {"T": T})}
        return self._state(zs, self._at_vapour_fraction(zs, T, P, VF), specs)

    def state_of(self, phases: Phases) -> Any:
        """thermo's result for boiling liquids and their vapour, each with every compound."""
        zs = (phases.betas @ phases.xs).tolist()
        found = self._host_phases(self.feed([1.0] * self.N)[0], phases, keep_all=True)
        return self._state(zs, found, {"VF": 0.0, "P": phases.P})

    def _state(self, zs: list[float], solution: Solution, specs: dict[str, Any]) -> Any:
        gas, liquids, solids, betas, convergence = solution
        gas, liquids, solids, betas = identify_sort_phases(
            [gas, *liquids], betas, self.constants, self.correlations, self.settings, True
        )
        return thermo.EquilibriumState(
            gas.T,
            gas.P,
            zs,
            gas=gas,
            liquids=liquids,
            solids=solids,
            betas=betas,
            flash_specs={"zs": zs, **specs},
            flash_convergence=convergence,
            constants=self.constants,
            correlations=self.correlations,
            settings=self.settings,
            flasher=self,
        )

    def feed(self, zs: list[float]) -> tuple[Fugacities, np.ndarray]:
        """The model and the mole fractions of the compounds that are present."""
        fractions = np.array(zs)
        present = np.flatnonzero(fractions > _ABSENT)
        return fugacities_of(self.gas, self.liquid, present), fractions[present]

    def _hottest_liquid(self, model: Fugacities) -> float:
        """An activity model would give a liquid at any temperature, with enough pressure."""
        if model.is_one_equation:
            return math.inf
        return max(self.constants.Tcs[i] or math.inf for i in model.present)

    def _split(self, model: Fugacities, T: float, P: float, zs: np.ndarray) -> Phases:
        barred: Barred = "liquid" if self._hottest_liquid(model) < T else None
        return split(model, T, P, zs, barred)

    def _host_phases(self, model: Fugacities, phases: Phases, keep_all: bool = False) -> Solution:
        gas, liquids, betas = None, [], []
        rows = zip(phases.betas.tolist(), model.widen(phases.xs), phases.is_vapour, strict=True)
        for beta, xs, is_vapour in sorted(rows, key=lambda row: not row[2]):
            if beta or keep_all:
                template = self.gas if is_vapour else self.liquid
                phase = template.to(zs=xs.tolist(), T=phases.T, P=phases.P)
                if model.is_one_equation:
                    phase.force_phase = "g" if is_vapour else "l"
                betas.append(beta)
                if is_vapour:
                    gas = phase
                else:
                    liquids.append(phase)
        return gas, liquids, [], betas, {"err": float(np.abs(phases.distances @ phases.betas))}

    def _at_vapour_fraction(
        self, zs: list[float], T: float | None, P: float | None, VF: float
    ) -> Solution:
        model, feed = self.feed(zs)
        hottest = self._hottest_liquid(model)
        found = None
        if T is None or hottest >= T:
            found = specifications.at_vapour_fraction(Path(model, feed, T, P), VF)
        if found is None or hottest < found.T:
            fixed = f"{P:.6g} Pa" if T is None else f"{T:.6g} K"
            raise EstimationError(
                f"no solution at {fixed} has a vapour fraction of {VF:g}: the feed is above its "
                "critical point, or holds more gas than can dissolve. Give T and P instead."
            )
        gas, liquids, solids, betas, convergence = self._host_phases(model, found, keep_all=True)
        rest = sum(betas[1:])
        betas = [VF, *((1 - VF) * (beta / rest if rest else 1.0) for beta in betas[1:])]
        return gas, liquids, solids, betas, convergence

    def _at_property(
        self, zs: list[float], T: float | None, P: float | None, name: str, target: float
    ) -> Solution:
        model, feed = self.feed(zs)
        path = Path(model, feed, T, P)

        def excess(phases: Phases) -> float:
            return _total(self._host_phases(model, phases), name) - target

        def search(start: float, step: float) -> list[Phases] | None:
            return specifications.search(
                path,
                lambda position: self._split(model, *path.conditions(position), feed),
                excess,
                start,
                step,
                _TOLERANCES.get(name) or 1e-9 * target,
            )

        ends = search(path.ideal_position(0.5), path.stride / 2)
        if ends and T is None and _has_false_vapour(model, ends):
            # Such a vapour has too much H and S, so a hotter, true state can have the same.
            hotter = np.log(ends[0].T) + path.stride * np.geomspace(1 / 16, 6, 12)
            others = (search(at, path.stride / 32) for at in hotter if at < path.high)
            true = (one for one in others if one and not _has_false_vapour(model, one))
            ends = next(true, ends)
        if ends is None:
            fixed = f"{P:.6g} Pa" if T is None else f"{T:.6g} K"
            raise EstimationError(
                f"no state at {fixed} has {name} = {target:.6g}. It is molar and in SI units, and "
                "H and S count from the ideal gases at 298.15 K and 1 atm."
            )
        found = ends[0] if len(ends) == 1 else specifications.lever(path, ends, excess)
        return self._host_phases(model, found)

    def _at_volume(self, zs: list[float], V: float, name: str, target: float) -> Solution:
        """H, S and U all rise with T at a fixed volume."""

        def excess(ln_T: float) -> float:
            return _total(self._at_property(zs, math.exp(ln_T), None, "V", V), name) - target

        low, high = np.log(T_RANGE).tolist()
        start = math.log(300.0)
        step = -math.copysign(0.1, excess(start))
        while low < start + step < high:
            if excess(start + step) * step >= 0:
                found = brentq(excess, start, start + step, xtol=1e-11)
                if abs(excess(found)) < 1e5 * _TOLERANCES[name]:
                    return self._at_property(zs, math.exp(found), None, "V", V)
                break
            start += step
        raise EstimationError(f"no state with V = {V:.6g} m3/mol has {name} = {target:.6g}.")

    # thermo's `flash` calls these two.

    def flash_TPV(self, T: Any, P: Any, V: Any, zs: Any = None, **_: Any) -> Solution:
        if V is not None:
            return self._at_property(zs, T, P, "V", V)
        model, feed = self.feed(zs)
        return self._host_phases(model, self._split(model, T, P, feed))

    def flash_TPV_HSGUA(
        self, fixed_value: float, target: float, fixed: str, name: str, *more: Any, **options: Any
    ) -> Solution:
        if options.get("spec_fun"):
            return super().flash_TPV_HSGUA(fixed_value, target, fixed, name, *more, **options)
        if fixed == "V":
            found = self._at_volume(options["zs"], fixed_value, name, target)
        else:
            T, P = (fixed_value, None) if fixed == "T" else (None, fixed_value)
            found = self._at_property(options["zs"], T, P, name, target)
        gas, liquids, solids, betas, convergence = found
        if gas is not None and self.N > 1:  # for these specifications thermo expects the gas last
            betas = [*betas[1:], betas[0]]
        return gas, liquids, solids, betas, convergence


def _has_false_vapour(model: Fugacities, ends: list[Phases]) -> bool:
    """Whether an activity model's vapour is as dense as the liquid beside it."""
    formed = [end.rows(end.betas > 0) for end in ends]
    return not model.is_one_equation and any(
        0 < one.VF < 1 and not model.are_distinct(one.T, one.P, one.xs, one.is_vapour)
        for one in formed
    )


def _total(solution: Solution, name: str) -> float:
    """A molar property of all the phases together."""
    gas, liquids, _, betas, _ = solution
    values = [getattr(phase, name)() for phase in (gas, *liquids) if phase is not None]
    return float(np.dot(betas, values))


def _blank_flasher() -> MultiphaseFlash:
    has_CoolProp()  # thermo's curves cannot be unpickled until this has listed CoolProp's fluids
    return MultiphaseFlash.__new__(MultiphaseFlash)


def _binary_table(compounds: list[CompleteCompound], model: str, given: Any) -> BinaryTable | None:
    is_table = hasattr(given, "columns") or str(given).lower().endswith(_TABLE_ENDINGS)
    if model not in TABLE_MODELS and not (model == "PR" and is_table):
        return None
    if not (hasattr(given, "columns") or isinstance(given, str | os.PathLike)):
        raise EstimationError(
            f'"{model}" needs its table: parameters=binary_parameters(ids, "{model}"), or its file'
        )
    return BinaryTable(provided("table of binary parameters")(given, model), compounds)


def flasher(
    ids: Iterable[str | CompleteCompound], model: str = "auto", *, parameters: Any = None
) -> MultiphaseFlash:
    """Build a thermo flasher, with measured data first and estimates in the gaps.

    Parameters
    ----------
    ids : list of str
        Each a name, CAS number, ``"smiles=..."``, InChI or the name of your own compound.
    model : {"auto", "unifac", "knox", "PR", "SRK", "NRTL", "UNIQUAC", "Wilson"}
        "auto" is our activity model under a real gas or, for light and nonpolar compounds, "PR".
        That is Peng-Robinson for every phase, with predicted kij. "unifac" and "knox" have an ideal
        gas and Henry's law for gases, and "SRK" has kij = 0. The last three need a table.
    parameters : path or DataFrame, optional
        For "NRTL", "UNIQUAC", "Wilson" or "PR", the table of `binary_parameters`, or a CSV or XLSX
        file of it. The vapour is real if the column ``vapour`` says so. For "auto", "PR" or "knox",
        a parameter file of your own.

    Returns
    -------
    thermo.FlashVLN
        Its ``flash`` takes T and P, either with VF, or P with H or S, and finds every liquid
        phase. Its ``source`` says which models it chose.

    Raises
    ------
    EstimationError
        For an unknown name, a salt, or a compound that the model or the data do not cover.

    Examples
    --------
    >>> state = flasher(["ethanol", "water"]).flash(P=101325, VF=0, zs=[0.1, 0.9])
    >>> round(state.T, -1), 0.42 < state.gas.zs[0] < 0.46
    (360.0, True)
    """
    model = model_named(model, MODELS)
    found, notes = quiet_flasher(compounds_of(ids), model, parameters)
    for text in notes:
        warnings.warn(text, EstimationWarning, stacklevel=2)
    return found


def quiet_flasher(
    compounds: list[CompleteCompound], model: str, parameters: Any
) -> tuple[MultiphaseFlash, list[str]]:
    """With what its model leaves out about these compounds, in place of a warning."""
    packages, table = thermo_packages(compounds), _binary_table(compounds, model, parameters)
    gas, liquid, source, gases = assemble(compounds, packages, model, table or parameters)
    is_ours = model in ("auto", "PR") and not table
    solids = [solid_of(one, parameters if is_ours else None) for one in compounds]
    fusion: list[list[float | None]] = [
        [solid.Tm, solid.enthalpy] if solid else list(map(one.value, FUSION_CONSTANTS))
        for one, solid in zip(compounds, solids, strict=True)
    ]
    found = MultiphaseFlash(
        *packages,
        gas,
        liquid,
        source=source,
        labels=[label(one) for one in compounds],
        gases=gases,
        fusion=fusion,
        capacity_ratios=[solid.capacity_ratio if solid else 1.0 for solid in solids],
    )
    return found, list(dict.fromkeys(compound_cautions(compounds, gas)))
