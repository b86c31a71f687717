"""Properties, flashes and solubilities from molecular structure, for thermo and simulators."""

from typing import TYPE_CHECKING

from nannoolal_thermo._moved import forward_old_paths
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.extras import PROVIDERS, lazy_names

__version__ = "0.3.0"

if TYPE_CHECKING:
    from nannoolal_adapters.cantera_host import to_cantera as to_cantera
    from nannoolal_adapters.coolprop_host import to_coolprop as to_coolprop
    from nannoolal_adapters.feos_host import to_feos as to_feos
    from nannoolal_adapters.idaes_host.configuration import to_idaes as to_idaes
    from nannoolal_adapters.registration import register as register
    from nannoolal_adapters.registration import registered as registered
    from nannoolal_adapters.registration import unregister as unregister
    from nannoolal_adapters.thermo_host.provenance import provenance as provenance
    from nannoolal_adapters.thermosteam_host.property_package import (
        to_thermosteam as to_thermosteam,
    )
    from nannoolal_thermo.activity.models import activity_model as activity_model
    from nannoolal_thermo.compounds.own import add_compound as add_compound
    from nannoolal_thermo.compounds.own import load_compounds as load_compounds
    from nannoolal_thermo.compounds.own import save_compounds as save_compounds
    from nannoolal_thermo.equilibrium.azeotropy.table import azeotropes as azeotropes
    from nannoolal_thermo.equilibrium.binary.pairs import binary_parameters as binary_parameters
    from nannoolal_thermo.equilibrium.diagrams import phase_diagram as phase_diagram
    from nannoolal_thermo.equilibrium.flash import flasher as flasher
    from nannoolal_thermo.equilibrium.flash_points import flash_point as flash_point
    from nannoolal_thermo.equilibrium.henry_constants import henry_constant as henry_constant
    from nannoolal_thermo.equilibrium.own_mixtures.adding import (
        add_mixture_data as add_mixture_data,
    )
    from nannoolal_thermo.equilibrium.partition import (
        partition_coefficient as partition_coefficient,
    )
    from nannoolal_thermo.equilibrium.solids.freezing import freezing_point as freezing_point
    from nannoolal_thermo.equilibrium.solids.solubilities import solubility as solubility
    from nannoolal_thermo.phases.solutions.diffusion import (
        diffusion_coefficient as diffusion_coefficient,
    )
    from nannoolal_thermo.pure.estimation import estimate as estimate
    from nannoolal_thermo.pure.result import Estimate as Estimate
    from nannoolal_thermo.screening.frame import estimate_many as estimate_many
    from nannoolal_thermo.separations.entrainers import rank_entrainers as rank_entrainers
    from nannoolal_thermo.separations.extractants import rank_extractants as rank_extractants
    from nannoolal_thermo.separations.solvent_ranking import rank_solvents as rank_solvents

# Loaded on first use, so that importing the package neither imports nor changes a host.
_LAZY_NAMES = {
    "estimate": "nannoolal_thermo.pure.estimation",
    "Estimate": "nannoolal_thermo.pure.result",
    "estimate_many": "nannoolal_thermo.screening.frame",
    "register": "nannoolal_adapters.registration",
    "unregister": "nannoolal_adapters.registration",
    "registered": "nannoolal_adapters.registration",
    "add_compound": "nannoolal_thermo.compounds.own",
    "add_mixture_data": "nannoolal_thermo.equilibrium.own_mixtures.adding",
    "save_compounds": "nannoolal_thermo.compounds.own",
    "load_compounds": "nannoolal_thermo.compounds.own",
    "provenance": "nannoolal_adapters.thermo_host.provenance",
    "to_coolprop": "nannoolal_adapters.coolprop_host",
    "activity_model": "nannoolal_thermo.activity.models",
    "flasher": "nannoolal_thermo.equilibrium.flash",
    "henry_constant": "nannoolal_thermo.equilibrium.henry_constants",
    "diffusion_coefficient": "nannoolal_thermo.phases.solutions.diffusion",
    "phase_diagram": "nannoolal_thermo.equilibrium.diagrams",
    "solubility": "nannoolal_thermo.equilibrium.solids.solubilities",
    "rank_solvents": "nannoolal_thermo.separations.solvent_ranking",
    "azeotropes": "nannoolal_thermo.equilibrium.azeotropy.table",
    "partition_coefficient": "nannoolal_thermo.equilibrium.partition",
    "flash_point": "nannoolal_thermo.equilibrium.flash_points",
    "freezing_point": "nannoolal_thermo.equilibrium.solids.freezing",
    "rank_extractants": "nannoolal_thermo.separations.extractants",
    "rank_entrainers": "nannoolal_thermo.separations.entrainers",
    "to_thermosteam": "nannoolal_adapters.thermosteam_host.property_package",
    "to_idaes": "nannoolal_adapters.idaes_host.configuration",
    "to_cantera": "nannoolal_adapters.cantera_host",
    "to_feos": "nannoolal_adapters.feos_host",
    "binary_parameters": "nannoolal_thermo.equilibrium.binary.pairs",
}

__all__ = ["EstimationError", "EstimationWarning", *_LAZY_NAMES]
_, _lazy_name, __dir__ = lazy_names(__name__, _LAZY_NAMES)
__getattr__ = forward_old_paths(_lazy_name)

_OWN_TERMS = "nannoolal_thermo.equilibrium.own_mixtures.own_terms"
PROVIDERS.update(
    {
        "estimate as HTML": "nannoolal_thermo.display.notebook:estimate_html",
        "phase diagram as figure": "nannoolal_thermo.display.phase_diagrams:diagram_figure",
        "ternary diagram as figure": "nannoolal_thermo.display.ternary_diagrams:ternary_figure",
        "ranking as figure": "nannoolal_thermo.display.rankings:ranking_figure",
        "mixture fit as figure": "nannoolal_thermo.display.mixture_fit:fit_figure",
        "own data in the hosts": "nannoolal_adapters.registration:set_own_data",
        "parameters with own mixtures": f"{_OWN_TERMS}:with_own_terms",
        "session with implied values": f"{_OWN_TERMS}:with_implied_values",
        "table of mixture data": "nannoolal_thermo.files.mixture_table:read_mixture_table",
        "table of binary parameters": "nannoolal_thermo.files.binary_table:read_binary_table",
    }
)
