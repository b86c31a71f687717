"""An NRTL liquid for IDAES, whose modular framework has none. This module imports IDAES."""

from collections.abc import Mapping
from typing import Any

from idaes.models.properties.modular_properties.eos.ideal import Ideal
from pyomo.environ import Var, exp, units

from nannoolal_adapters.idaes_host.liquids import IdealSolution

PARAMETER_UNITS = {"a": units.dimensionless, "b": units.K, "alpha": units.dimensionless}


def _ln_gamma(state: Any, phase: str, i: str, x: Mapping[str, Any], T: Any) -> Any:
    liquid = state.params.get_phase(phase)
    members = list(state.components_in_phase(phase))
    pairs = [(j, k) for j in members for k in members]
    tau = {jk: liquid.nrtl_a[jk] + liquid.nrtl_b[jk] / T for jk in pairs}
    G = {jk: exp(-liquid.nrtl_alpha[jk] * tau[jk]) for jk in pairs}
    around = {j: sum(x[k] * G[k, j] for k in members) for j in members}
    mean = {j: sum(x[k] * G[k, j] * tau[k, j] for k in members) / around[j] for j in members}
    return mean[i] + sum(x[j] * G[i, j] / around[j] * (tau[i, j] - mean[j]) for j in members)


def _in_liquid(state: Any, phase: str, i: str, T: Any) -> Any:
    x = {j: state.mole_frac_phase_comp[phase, j] for j in state.components_in_phase(phase)}
    return _ln_gamma(state, phase, i, x, T)


def _first_drop(state: Any, phase: str, logarithms: Any, pair: tuple[str, str]) -> dict[str, Any]:
    return {j: exp(logarithms[(*pair, j)]) for j in state.components_in_phase(phase)}


class NrtlLiquid(IdealSolution):
    """The ideal liquid with NRTL's activity coefficients in its fugacities, and no heat of mixing.

    tau_ij = nrtl_a + nrtl_b/T and G_ij = exp(-nrtl_alpha tau_ij). IDAES calls these methods.
    """

    @staticmethod
    def build_parameters(liquid: Any) -> None:
        block = liquid.parent_block()
        for name, unit in PARAMETER_UNITS.items():
            given = block.config.parameter_data[f"nrtl_{name}"]
            values = {pair: units.convert_value(*given[pair], unit) for pair in given}
            liquid.add_component(f"nrtl_{name}", Var(list(values), initialize=values, units=unit))

    @staticmethod
    def entr_mol_phase_comp(b: Any, p: str, j: str) -> Any:
        excess = -Ideal.gas_constant(b) * _in_liquid(b, p, j, b.temperature)
        return IdealSolution.entr_mol_phase_comp(b, p, j) + excess

    @staticmethod
    def act_coeff_phase_comp(b: Any, p: str, j: str) -> Any:
        return exp(_in_liquid(b, p, j, b.temperature))

    @staticmethod
    def act_phase_comp(b: Any, p: str, j: str) -> Any:
        return Ideal.act_phase_comp(b, p, j) * exp(_in_liquid(b, p, j, b.temperature))

    @staticmethod
    def fug_phase_comp(b: Any, p: str, j: str) -> Any:
        return Ideal.fug_phase_comp(b, p, j) * exp(_in_liquid(b, p, j, b.temperature))

    @staticmethod
    def fug_phase_comp_eq(b: Any, p: str, j: str, pp: Any) -> Any:
        return Ideal.fug_phase_comp_eq(b, p, j, pp) * exp(_in_liquid(b, p, j, b._teq[pp]))

    @staticmethod
    def log_fug_phase_comp(b: Any, p: str, j: str) -> Any:
        return Ideal.log_fug_phase_comp(b, p, j) + _in_liquid(b, p, j, b.temperature)

    @staticmethod
    def log_fug_phase_comp_eq(b: Any, p: str, j: str, pp: Any) -> Any:
        return Ideal.log_fug_phase_comp_eq(b, p, j, pp) + _in_liquid(b, p, j, b._teq[pp])

    @staticmethod
    def log_fug_phase_comp_Tbub(b: Any, p: str, j: str, pp: Any) -> Any:
        excess = _ln_gamma(b, p, j, b.mole_frac_comp, b.temperature_bubble[pp])
        return Ideal.log_fug_phase_comp_Tbub(b, p, j, pp) + excess

    @staticmethod
    def log_fug_phase_comp_Pbub(b: Any, p: str, j: str, pp: Any) -> Any:
        excess = _ln_gamma(b, p, j, b.mole_frac_comp, b.temperature)
        return Ideal.log_fug_phase_comp_Pbub(b, p, j, pp) + excess

    @staticmethod
    def log_fug_phase_comp_Tdew(b: Any, p: str, j: str, pp: Any) -> Any:
        x = _first_drop(b, p, b.log_mole_frac_tdew, pp)
        return Ideal.log_fug_phase_comp_Tdew(b, p, j, pp) + _ln_gamma(
            b, p, j, x, b.temperature_dew[pp]
        )

    @staticmethod
    def log_fug_phase_comp_Pdew(b: Any, p: str, j: str, pp: Any) -> Any:
        x = _first_drop(b, p, b.log_mole_frac_pdew, pp)
        return Ideal.log_fug_phase_comp_Pdew(b, p, j, pp) + _ln_gamma(b, p, j, x, b.temperature)
