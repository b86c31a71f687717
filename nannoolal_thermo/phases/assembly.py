"""A mixture's vapour and liquid under each model, and the default's choice between its two."""

import math
from collections.abc import Collection
from itertools import combinations
from typing import Any, NamedTuple

import thermo

from nannoolal_thermo.activity.contact.parameters import ContactParameters, load_parameters
from nannoolal_thermo.activity.dissolved_gases import with_henry_constants
from nannoolal_thermo.activity.models import ACTIVITY_MODELS, is_covered
from nannoolal_thermo.activity.pairs.table import span
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.host_names import CARBON_DIOXIDE
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.phases import gases as dissolved
from nannoolal_thermo.phases import interactions
from nannoolal_thermo.phases.excess_volume import volume_terms_of
from nannoolal_thermo.phases.fluid_fit import fit_fluid
from nannoolal_thermo.phases.fluids import Fluid
from nannoolal_thermo.phases.liquid import CarbonDioxideLiquid, HeatTableLiquid
from nannoolal_thermo.phases.liquid_heats import heat_table
from nannoolal_thermo.phases.real_phases import (
    CompressibleLiquid,
    CubicGas,
    CubicLiquid,
    RealGas,
)
from nannoolal_thermo.phases.routes import suits_equation_of_state
from nannoolal_thermo.phases.solutions.terms import Terms, solution_terms
from nannoolal_thermo.phases.solutions.thermo_mixtures import give_rules
from nannoolal_thermo.phases.typed_in import BinaryTable

CUBICS = ("PR", "SRK")
_TYPED_IN = "{} with the parameters of your table, which have no interval"


class Assembly(NamedTuple):
    """The two phases, what to say of them, and the indices of the compounds that are gases."""

    gas: Any
    liquid: Any
    source: str
    gases: list[int]


class _Mixture(NamedTuple):
    compounds: list[CompleteCompound]
    constants: Any
    correlations: Any
    solution: Terms

    @property
    def common(self) -> dict[str, Any]:
        """The arguments of every phase."""
        return {
            "HeatCapacityGases": self.correlations.HeatCapacityGases,
            "Hfs": self.constants.Hfgs,
            "Gfs": self.constants.Gfgs,
            "Sfs": self.constants.Sfgs,
            "T": 298.15,
            "P": 101325.0,
            "zs": [1 / self.constants.N] * self.constants.N,
        }

    def liquid_arguments(self, excess: Any) -> dict[str, Any]:
        """Those of thermo's liquid under an activity model."""
        return self.common | {
            "VaporPressures": self.correlations.VaporPressures,
            "VolumeLiquids": self.correlations.VolumeLiquids,
            "GibbsExcessModel": excess,
        }


def assemble(
    compounds: list[CompleteCompound], packages: tuple[Any, Any], model: str, parameters: Any
) -> Assembly:
    """The phases of one of `flasher`'s models."""
    table = parameters if isinstance(parameters, BinaryTable) else None
    fitted = load_parameters(parameters if model in ("auto", "PR") and not table else None)
    mixture = _Mixture(compounds, *packages, solution_terms(compounds, fitted))
    give_rules(mixture.correlations, mixture.solution, keep_fits=False)
    if model in ("SRK", "unifac", "knox"):
        _warn_of_unused(compounds, fitted, f'The model "{model}" is as published')
    if model == "SRK":
        if parameters is not None:
            raise EstimationError('"SRK" takes no `parameters`; "PR" does')
        return _plain_equation(mixture, None)
    if model == "PR" and table:
        return _plain_equation(mixture, table)
    if model == "PR":
        return equation_of_state(mixture, fitted)
    for compound, curve in zip(compounds, mixture.correlations.VaporPressures, strict=True):
        compound.require_curve("Psat")
        # thermo's default can turn downwards above Tc; ln P stays linear in 1/T with this one.
        curve.extrapolation = "AntoineAB"
    has_constants = all(one.value("Tc") and one.value("Pc") for one in compounds)
    if table and table.has_real_vapour and has_constants:
        return _typed_in(mixture, model, table, fitted)
    if model != "auto" or not fitted.has_real_vapour or not has_constants:
        return _under_ideal_gas(mixture, model, parameters)
    if suits_equation_of_state(compounds):
        found = equation_of_state(mixture, fitted)
        reason = "The default takes this equation for light compounds with no hydrogen bonds"
        return found._replace(source=f"{found.source}. {reason}")
    return under_real_gas(mixture, fitted)


def _warn_of_unused(
    compounds: list[CompleteCompound],
    parameters: ContactParameters,
    reason: str,
    followed: Collection[frozenset[int]] = (),
) -> None:
    for (i, one), (j, other) in combinations(enumerate(compounds), 2) if parameters.own else ():
        if {i, j} not in followed and dissolved.users_kinds(parameters, one, other):
            warn_caller(f"{reason}, so your data of {label(one)} with {label(other)} are not used.")


def _plain_equation(mixture: _Mixture, table: BinaryTable | None) -> Assembly:
    """thermo's own: Peng-Robinson with a table's kij, or else Soave-Redlich-Kwong with none."""
    names, count = ("Tc", "Pc", "omega"), len(mixture.compounds)
    eos: dict[str, Any] = {f"{n}s": [one.require(n) for one in mixture.compounds] for n in names}
    equation, source = thermo.SRKMIX, "Soave-Redlich-Kwong, with kij = 0"
    eos["kijs"] = [[0.0] * count for _ in range(count)]
    if table:
        equation, source = thermo.PRMIX, "Peng-Robinson (1976), with the kij of your table"
        eos["kijs"] = table.matrix(mixture.compounds, "kij")
    elif len(set(mixture.constants.CASs)) > 1:
        warn_caller(
            'Under "SRK" every kij is 0, which is rough for unlike compounds; "PR" predicts them.'
        )
    gas, liquid = (
        kind(equation, eos, **mixture.common) for kind in (thermo.CEOSGas, thermo.CEOSLiquid)
    )
    return Assembly(gas, liquid, source, [])


def equation_of_state(mixture: _Mixture, parameters: ContactParameters) -> Assembly:
    """Peng-Robinson for every phase, with predicted kij."""
    if not parameters.interactions:
        raise EstimationError(
            "these parameters have no kij; give a file of this release's training"
        )
    compounds = mixture.compounds
    known = [i for i, one in enumerate(compounds) if is_covered(one) or dissolved.boils_cold(one)]
    by_index, kijs, model = {}, None, None
    if known:
        model, fluids = dissolved.contact_liquids([compounds[i] for i in known], parameters)
        by_index = dict(zip(known, fluids, strict=True))
        kijs = interactions.predicted(fluids, model, parameters)
    fluids = [by_index.get(i) or fit_fluid(one) for i, one in enumerate(compounds)]
    table = interactions.no_interactions(fluids)
    for place, i in enumerate(known if kijs is not None else ()):
        table[:, i, known] = kijs[:, place]  # type: ignore[index]
    if len(compounds) > max(len(known), 1):
        lacking = ", ".join(label(one) for i, one in enumerate(compounds) if i not in known)
        warn_caller(f"No kij can be predicted for {lacking}; they are 0, which is rough.")
    arguments = {"fluids": fluids, "interactions": table.tolist(), **mixture.common}
    source = (
        "Peng-Robinson for every phase, with alpha matched to each vapour pressure, the volume "
        "translated to each density, and kij(T) predicted from structure"
    )
    names = model.smiles if model else []
    fits = {
        "the measured vapour-liquid equilibria": interactions.measured_pairs(
            names, parameters.interactions
        ),
        "your bubble points": parameters.own.kijs(names) if parameters.own else {},
    }
    for what, own in fits.items():
        measured = [
            f"{' with '.join(label(compounds[known[k]]) for k in sorted(two))} ({span(*row[4:])})"
            for two, row in own.items()
        ]
        if measured := list(dict.fromkeys(measured)):
            source += f", then fitted to {what} of {', '.join(measured)}"
    followed = {frozenset(known[k] for k in two) for two in fits["your bubble points"]}
    _warn_of_unused(
        compounds, parameters, "An equation of state's kij follows only bubble points", followed
    )
    for one, other in combinations(names, 2) if parameters.own else ():
        if "rhol" in parameters.own.kinds(one, other):
            warn_caller("An equation of state has its own densities, so yours are not used.")
    liquid = CubicLiquid(excess=model if len(known) == len(compounds) else None, **arguments)
    return Assembly(CubicGas(**arguments), liquid, source, [])


def under_real_gas(mixture: _Mixture, parameters: ContactParameters) -> Assembly:
    """The contact model, with the vapour that it was trained through."""
    compounds, count = mixture.compounds, len(mixture.compounds)
    model, fluids = dissolved.contact_liquids(compounds, parameters)
    curves = dissolved.measured_in_water(compounds, [], parameters)
    return _real_phases(mixture, fluids, model, model.source, list(range(count)), curves)


def _typed_in(
    mixture: _Mixture, model: str, table: BinaryTable, parameters: ContactParameters
) -> Assembly:
    """A table's liquid under the real gas. A gas that has no rows follows Henry's law."""
    compounds = mixture.compounds
    gases = [i for i, one in enumerate(compounds) if dissolved.is_gas(one) and not table.has(one)]
    solvents = [i for i in range(len(compounds)) if i not in gases]
    curves = dissolved.predicted_constants(compounds, gases, parameters) if gases else {}
    curves |= {
        two: one
        for two, one in dissolved.measured_in_water(compounds, gases).items()
        if two[0] in gases
    }
    excess, fluids = (
        table.excess_model([compounds[i] for i in solvents], model),
        list(map(fit_fluid, compounds)),
    )
    return _real_phases(mixture, fluids, excess, _TYPED_IN.format(model), solvents, curves)


def _real_phases(
    mixture: _Mixture,
    fluids: list[Fluid],
    excess: Any,
    of_liquid: str,
    solvents: list[int],
    curves: dissolved.HenryCurves,
) -> Assembly:
    compounds = mixture.compounds
    if curves:
        of_liquid = ". ".join([of_liquid, *dissolved.henry_sources(compounds, curves)])
        excess = dissolved.with_constants(excess, solvents, fluids, curves, of_liquid)
    source = "Real gas by Peng-Robinson"
    if acids := [label(one) for one, f in zip(compounds, fluids, strict=True) if f["dimer"]]:
        source += f", with dimers of {', '.join(dict.fromkeys(acids))}"
    return Assembly(
        RealGas(fluids=fluids, **mixture.common),
        CompressibleLiquid(
            fluids=fluids,
            volume_terms=volume_terms_of(fluids, mixture.solution),
            **mixture.liquid_arguments(excess),
        ),
        f"{source}. Liquid: {of_liquid}",
        [i for i, one in enumerate(compounds) if dissolved.is_gas(one)],
    )


def _under_ideal_gas(mixture: _Mixture, model: str, parameters: Any) -> Assembly:
    """UNIFAC, Knox's model, a table's model, and the contact model with a file of version 1."""
    table = parameters if isinstance(parameters, BinaryTable) else None
    compounds, count = mixture.compounds, len(mixture.compounds)
    is_carbon_dioxide = [one.CAS == CARBON_DIOXIDE for one in compounds]
    has_reference = model == "auto" and not load_parameters(parameters).has_real_vapour
    gases = [
        i
        for i, one in enumerate(compounds)
        if dissolved.is_gas(one) and not (has_reference and is_carbon_dioxide[i])
        if not (table and table.has(one))
    ]
    solvents = [i for i in range(count) if i not in gases]
    excess, of_liquid = None, ""
    if chosen := [compounds[i] for i in solvents]:
        if table:
            excess, of_liquid = table.excess_model(chosen, model), _TYPED_IN.format(model)
        else:
            xs = [1 / len(chosen)] * len(chosen)
            excess = ACTIVITY_MODELS[model](chosen, xs, 298.15, parameters)
            of_liquid = excess.source
    curves = dissolved.predicted_constants(compounds, gases, load_parameters()) if gases else {}
    curves |= dissolved.measured_in_water(compounds, gases)
    curves = {
        (i, j): c
        for (i, j), c in curves.items()
        if i in gases or not (table or is_carbon_dioxide[i])
    }
    if gases or curves:
        shown = {(i, j): c for (i, j), c in curves.items() if j in solvents or not solvents}
        parts = [*filter(None, [of_liquid]), *dissolved.henry_sources(compounds, shown)]
        Psats = mixture.correlations.VaporPressures
        of_liquid = ". ".join(parts) or "the pure compound's vapour pressure"
        excess = with_henry_constants(
            excess, solvents, count, curves, lambda i, T: math.log(Psats[i](T)), of_liquid
        )
    assert excess is not None  # there are solvents, or else gases
    source, phase, basis = f"Ideal gas. Liquid: {of_liquid}", HeatTableLiquid, "Psat"
    if has_reference and any(is_carbon_dioxide) and not all(is_carbon_dioxide):
        phase, basis = CarbonDioxideLiquid, "Poynting"
        source += ". Carbon dioxide: the activity model's Henry constant, with a virial correction"
    # In a solvent, a gas's heat of solution follows from its Henry constant.
    is_gas = [i in gases or is_carbon_dioxide[i] for i in range(count)]
    dissolves = not all(is_gas) or phase is CarbonDioxideLiquid
    tables = [
        None if gas and dissolves else heat_table(one)
        for one, gas in zip(compounds, is_gas, strict=True)
    ]
    liquid = phase(heat_tables=tables, equilibrium_basis=basis, **mixture.liquid_arguments(excess))
    return Assembly(thermo.IdealGas(**mixture.common), liquid, source, gases)
