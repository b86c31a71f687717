"""A configuration for IDAES's modular property framework."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from fluids.constants import R, atm, bar

from nannoolal_adapters.idaes_host.vapour_pressure_method import (
    BentClausiusClapeyron,
    vapour_pressure_coefficients,
)
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.curves.dippr import fit_correlation, polynomial
from nannoolal_thermo.compounds.curves.sampling import continued, liquid_range, value_at
from nannoolal_thermo.compounds.lists import Compounds, named_compounds, refusing
from nannoolal_thermo.equilibrium.binary.pairs import parameter_table
from nannoolal_thermo.equilibrium.cautions import ideal_vapour_cautions
from nannoolal_thermo.errors import EstimationError, EstimationWarning, warn_caller
from nannoolal_thermo.extras import import_extra
from nannoolal_thermo.properties import T_STANDARD

_FRAMEWORK = "idaes.models.properties.modular_properties"
_PHASES = ("Vap", "Liq")
_ICE_POINT = 273.15  # a compound whose Tc is lower stays in the vapour


def to_idaes(compounds: Compounds, *, liquid: str = "ideal") -> dict[str, Any]:
    """Configure IDAES's modular properties for these compounds, with measured data first.

    The phases are ``Liq`` and an ideal ``Vap``. A compound whose Tc is below 273.15 K stays in
    the vapour. The state is ``FTPx``, in SI units.

    Parameters
    ----------
    compounds : dict or list
        Component names and their identifiers, or identifiers that are their own names.
    liquid : {"ideal", "NRTL"}
        Raoult's law, which suits similar compounds only; or NRTL with `binary_parameters`,
        and an ``EstimationWarning`` for a pair that would form a second liquid.

    Returns
    -------
    dict
        For ``GenericParameterBlock(**config)``. Every parameter has its Pyomo units.

    Raises
    ------
    EstimationError
        Naming a compound that is unknown, listed twice or lacks a property, or whose name
        IDAES uses for something else.
    ImportError
        Without the ``idaes`` extra.

    Examples
    --------
    >>> config = to_idaes({"EtOH": "ethanol", "H2O": "water"})
    >>> value, unit = config["components"]["H2O"]["parameter_data"]["temperature_crit"]
    >>> round(value), str(unit)
    (647, 'K')
    """
    if liquid not in ("ideal", "NRTL"):
        raise EstimationError(f'The liquid is "ideal" or "NRTL", not {liquid!r}.')
    core, units = _host("idaes.core"), _host("pyomo.environ").units
    named = named_compounds(compounds, "IDAES")
    components = {}
    for name, compound in named.items():
        with refusing(name, "IDAES"):
            _check_name(name)
            components[name] = _component(compound)
    ideal = _host(f"{_FRAMEWORK}.eos.ideal").Ideal
    configuration = {
        "components": components,
        "phases": {"Vap": {"type": core.VaporPhase, "equation_of_state": ideal}},
        "base_units": {
            "time": units.s,
            "length": units.m,
            "mass": units.kg,
            "amount": units.mol,
            "temperature": units.K,
        },
        "state_definition": _host(f"{_FRAMEWORK}.state_definitions").FTPx,
        "state_bounds": {
            "flow_mol": (0.0, 1.0, 1e6, units.mol / units.s),
            "temperature": (100.0, T_STANDARD, 1500.0, units.K),
            "pressure": (1.0, atm, 1e8, units.Pa),
        },
        "pressure_ref": (bar, units.Pa),
        "temperature_ref": (T_STANDARD, units.K),
    }
    condensing = {name: compound for name, compound in named.items() if _condenses(compound)}
    if not condensing:
        return configuration
    for caution in ideal_vapour_cautions(condensing.values()):
        warn_caller(f"{caution}. This package's has none, so its equilibria may be far off.")
    if len(condensing) < len(named):
        gases = ", ".join(name for name in named if name not in condensing)
        warn_caller(
            f"In this package none of {gases} dissolves; henry_constant says how much would."
        )
    from nannoolal_adapters.idaes_host.liquids import IdealSolution, PureVLE

    equilibrium = _host(f"{_FRAMEWORK}.phase_equil")
    phase = {"type": core.LiquidPhase, "equation_of_state": IdealSolution}
    configuration |= {
        "phases": {"Liq": phase} | configuration["phases"],
        "phases_in_equilibrium": [_PHASES],
        "phase_equilibrium_state": {_PHASES: equilibrium.SmoothVLE if len(named) > 1 else PureVLE},
        "bubble_dew_method": equilibrium.bubble_dew.IdealBubbleDew,
    }
    if liquid == "NRTL" and len(condensing) > 1:
        from nannoolal_adapters.idaes_host.nrtl_liquid import NrtlLiquid

        phase["equation_of_state"] = NrtlLiquid
        configuration["bubble_dew_method"] = equilibrium.bubble_dew.LogBubbleDew
        configuration["parameter_data"] = _nrtl_parameters(condensing)
    return configuration


def _nrtl_parameters(compounds: Mapping[str, CompleteCompound]) -> dict[str, Any]:
    units = _host("pyomo.environ").units
    one, K = units.dimensionless, units.K
    a, b, alpha = ({(i, i): (0.0, unit) for i in compounds} for unit in (one, K, one))
    for row in parameter_table(compounds, "NRTL").to_dict("records"):
        ij, ji = (row["i"], row["j"]), (row["j"], row["i"])
        a[ij], a[ji] = (row["aij"], one), (row["aji"], one)
        b[ij], b[ji] = (row["bij"], K), (row["bji"], K)
        alpha[ij] = alpha[ji] = (row["alpha"], one)
        if row["splits"]:
            message = "{!r} and {!r} can form two liquids, and this configuration has one."
            warnings.warn(message.format(*ij), EstimationWarning, stacklevel=3)
    return {"nrtl_a": a, "nrtl_b": b, "nrtl_alpha": alpha}


def _host(module: str) -> Any:
    return import_extra(module, "idaes", "to_idaes")


def _check_name(name: str) -> None:
    """A component becomes an attribute of the parameter block."""
    block = _host(f"{_FRAMEWORK}.base.generic_property").GenericParameterData
    taken = (*_PHASES, "config", "component_list", "phase_list", "pressure_ref", "temperature_ref")
    if name in taken or hasattr(block, name):
        raise EstimationError("IDAES uses that name itself. Choose another.")


def _condenses(compound: CompleteCompound) -> bool:
    return compound.require("Tc") >= _ICE_POINT


def _component(compound: CompleteCompound) -> dict[str, Any]:
    core, units = _host("idaes.core"), _host("pyomo.environ").units
    gas, liquid = (_host(f"{_FRAMEWORK}.pure.{name}") for name in ("RPP5", "Perrys"))
    K, energy = units.K, units.J / units.mol
    Cpg = fit_correlation(compound, "Cpg").coefficients
    Hf = compound.require("Hf")
    Sf = (Hf - compound.require("Gf")) / T_STANDARD
    Psat = vapour_pressure_coefficients(compound)
    parameters = {
        "mw": (compound.MW / 1000, units.kg / units.mol),
        "temperature_crit": (compound.require("Tc"), K),
        "pressure_crit": (compound.require("Pc"), units.Pa),
        "omega": compound.require("omega"),
        "cp_mol_ig_comp_coeff": {f"a{k}": (a / R, K**-k if k else None) for k, a in enumerate(Cpg)},
        "enth_mol_form_vap_comp_ref": (Hf, energy),
        "entr_mol_form_vap_comp_ref": (Sf, energy / K),
        "pressure_sat_comp_coeff": {key: (value, None) for key, value in Psat.items()},
    }
    component = {
        "type": core.Component,
        "elemental_composition": dict(compound.atoms),
        "pressure_sat_comp": BentClausiusClapeyron,
        **{f"{name}_mol_ig_comp": gas.RPP5 for name in ("cp", "enth", "entr")},
        "parameter_data": parameters,
    }
    if not _condenses(compound):
        return component | {"valid_phase_types": core.PhaseType.vaporPhase}

    # Cubics, and from room temperature for a solid: a solute is in the liquid at any temperature.
    low, high = liquid_range(compound)
    T = np.linspace(min(low, T_STANDARD), high, 60)
    Cpl = polynomial(T, continued(compound, "Cpl", T), 3)
    density = polynomial(T, continued(compound, "rhol", T) / compound.MW, 3)
    enthalpy, entropy = _condensation(compound, Cpg, Cpl)
    parameters |= {
        "cp_mol_liq_comp_coeff": _numbered((*Cpl, 0.0), energy / K),
        "dens_mol_liq_comp_coeff": {"eqn_type": 2, **_numbered(density, units.kmol / units.m**3)},
        "enth_mol_form_liq_comp_ref": (Hf + enthalpy, energy),
        "entr_mol_form_liq_comp_ref": (Sf + entropy, energy / K),
    }
    return component | {
        **{f"{name}_mol_liq_comp": liquid.Perrys for name in ("cp", "enth", "entr", "dens")},
        "phase_equilibrium_form": {_PHASES: _host(f"{_FRAMEWORK}.phase_equil.forms").fugacity},
    }


def _numbered(coefficients: tuple[float, ...], unit: Any) -> dict[str, tuple[float, Any]]:
    K = _host("pyomo.environ").units.K
    return {str(k + 1): (value, unit / K**k) for k, value in enumerate(coefficients)}


def _condensation(
    compound: CompleteCompound, Cpg: tuple[float, ...], Cpl: tuple[float, ...]
) -> tuple[float, float]:
    """The liquid's H and S less the gas's at 298.15 K and 1 bar, that give our Hvap at Tb."""
    T = min(compound.require("Tb"), 0.9 * compound.require("Tc"))
    T = max(T, liquid_range(compound)[0])
    difference = np.polynomial.Polynomial(Cpg) - np.polynomial.Polynomial(Cpl)
    over_T = np.polynomial.Polynomial(difference.coef[1:]).integ(lbnd=T_STANDARD)(T)
    over_T += difference.coef[0] * math.log(T / T_STANDARD)
    Hvap = value_at(compound, "Hvap", T)
    expansion = R * math.log(value_at(compound, "Psat", T) / bar)
    return float(difference.integ(lbnd=T_STANDARD)(T) - Hvap), float(over_T - Hvap / T - expansion)
