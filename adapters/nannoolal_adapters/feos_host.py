"""PC-SAFT parameters for FeOs, fitted to a compound's vapour pressure and liquid density."""

import json
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from fluids.constants import N_A
from rdkit import Chem, rdBase
from scipy.optimize import least_squares

from nannoolal_adapters.feos_pairs import binary_records
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.curves.sampling import continued, saturation_temperature, values_at
from nannoolal_thermo.compounds.lists import Compounds, named_compounds, refusing
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.extras import import_extra
from nannoolal_thermo.properties.curves import Floats

_DONOR = Chem.MolFromSmarts("[O,N,n,F;!H0]")
_HYDROXYL = Chem.MolFromSmarts("[O,F;!H0]")
# Not a nitro group's nitrogen, nor one whose lone pair belongs to a ring or an amide.
_ACCEPTOR = Chem.MolFromSmarts("[$([O,o;+0]),$([N,n;+0;!$([nX3]);!$([NX3]C=[O,S])]),$([FH])]")
# Two curves cannot tell hydrogen bonds from dispersion, so the bond's energy over k and its
# volume are held near these. A fit without the bonds would be useless in a mixture.
_OH_ENERGY, _NH_ENERGY, _KAPPA = 2400.0, 1200.0, 0.02
_PRIOR_WEIGHTS = (0.15, 0.02)
_BOUNDS = np.log([[1.0, 2.0, 5.0, 600.0, 1e-4], [60.0, 7.0, 1500.0, 6000.0, 0.5]])
_POINTS = 12
_DENSITY_WEIGHT = 2.0
_WARN_ABOVE, _REFUSE_ABOVE = 0.05, 0.25  # mean relative error in either curve


class _Sites(NamedTuple):
    donors: int
    acceptors: int
    energy: float

    @property
    def self_associates(self) -> bool:
        return bool(self.donors and self.acceptors)


def to_feos(compounds: Compounds) -> Any:
    """Fit PC-SAFT to each compound's vapour pressure and liquid density, with measured data first.

    The fit is from 0.5 Tc, or 1 kPa if that is colder, to 0.9 Tc. A hydrogen on oxygen or
    nitrogen is a donor site, and an oxygen or a basic nitrogen an acceptor. A compound with
    only one kind associates with others but not with itself. Each pair's kij is fitted to our
    bubble pressures, for up to 40 compounds.

    Parameters
    ----------
    compounds : dict or list
        Names and their identifiers, or identifiers that are their own names.

    Returns
    -------
    feos.Parameters
        For ``feos.EquationOfState.pcsaft``, in the order given.

    Raises
    ------
    EstimationError
        Naming a compound that is unknown, listed twice, without the two curves, or fitted
        with a mean error over 25%. Over 5% gives an ``EstimationWarning``.
    ImportError
        Without the ``feos`` extra.

    Examples
    --------
    >>> record, = to_feos(["hexane"]).pure_records
    >>> round(record.model_record["m"]), round(record.model_record["sigma"], 1)
    (3, 3.8)
    """
    feos = import_extra("feos", "feos", "to_feos")
    records = _records(named := named_compounds(compounds, "FeOs"))
    return feos.Parameters.from_records(records, binary_records(named, records))


def feos_binary_json(compounds: Mapping[str, CompleteCompound]) -> str:
    """The text of the binary file for `feos.Parameters.from_json`."""
    found = binary_records(compounds, _records(compounds))
    return json.dumps([json.loads(record.to_json_str()) for record in found], indent=2) + "\n"


def feos_json(compounds: Mapping[str, CompleteCompound]) -> str:
    """The text of a file for `feos.Parameters.from_json`."""
    records = [json.loads(record.to_json_str()) for record in _records(compounds)]
    return json.dumps(records, indent=2) + "\n"


def _records(compounds: Mapping[str, CompleteCompound]) -> list[Any]:
    feos = import_extra("feos", "feos", "Fitting PC-SAFT")
    records = []
    for name, compound in compounds.items():
        with refusing(name, "FeOs"):
            parameters = _Regression(compound).solve(name)
        identifier = feos.Identifier(
            name=name, cas=compound.CAS, smiles=compound.smiles, formula=compound.formula
        )
        records.append(feos.PureRecord(identifier, compound.MW, **parameters))
    return records


def _association_sites(smiles: str) -> _Sites:
    with rdBase.BlockLogs():
        mol = Chem.MolFromSmiles(smiles or "")
    if not mol or not mol.GetNumAtoms():
        raise EstimationError("it has no structure to take association sites from.")
    if len(Chem.GetMolFrags(mol)) > 1 or Chem.GetFormalCharge(mol):
        raise EstimationError("it is a salt, an ion or a mixture, and PC-SAFT is for molecules.")
    holders = (mol.GetAtomWithIdx(i) for (i,) in mol.GetSubstructMatches(_DONOR))
    donors = sum(atom.GetTotalNumHs(includeNeighbors=True) for atom in holders)
    acceptors = len(mol.GetSubstructMatches(_ACCEPTOR))
    if mol.GetNumHeavyAtoms() == 1 and donors == 2:
        acceptors = 2  # both of water's lone pairs
    elif not donors and Chem.AddHs(mol).GetNumAtoms() <= 3:
        acceptors = 0  # gases such as nitrogen and carbon dioxide
    return _Sites(donors, acceptors, _OH_ENERGY if mol.HasSubstructMatch(_HYDROXYL) else _NH_ENERGY)


class _Regression:
    """The unknowns are the logarithms of m, sigma, epsilon/k and any bond's energy and volume."""

    def __init__(self, compound: CompleteCompound) -> None:
        self.feos = import_extra("feos", "feos", "Fitting PC-SAFT")
        self.si = import_extra("si_units", "feos", "Fitting PC-SAFT")
        self.sites = _association_sites(compound.smiles)
        self.MW, self.Tc = compound.MW, compound.require("Tc")
        self.omega = compound.require("omega")
        coldest = min(0.5 * self.Tc, saturation_temperature(compound, 1e3))
        # Where the melting point is higher, as for carbon dioxide, stored curves start there.
        coldest = max(coldest, min(compound.require_curve("Psat").Tmin, 0.5 * self.Tc))
        self.T = np.linspace(coldest, 0.9 * self.Tc, _POINTS)
        density = continued(compound, "rhol", self.T) * 1000 / self.MW
        self.targets = np.log([values_at(compound, "Psat", self.T), density])

    def solve(self, name: str) -> dict[str, Any]:
        count = 5 if self.sites.self_associates else 3
        bounds = _BOUNDS[:, :count]
        starts = (np.clip(start[:count], *bounds) for start in self._starts())
        fits = [least_squares(self._residuals, x, bounds=bounds, max_nfev=60) for x in starts]
        best = min(fits, key=lambda fit: fit.cost).x
        errors = np.abs(np.expm1(self._deviations(best))).mean(axis=1)
        outcome = "PC-SAFT misses its Psat by {:.0%} and its density by {:.0%}.".format(*errors)
        if errors.max() > _REFUSE_ABOVE:
            raise EstimationError(outcome)
        if errors.max() > _WARN_ABOVE:
            warnings.warn(f"{name}: {outcome}", EstimationWarning, stacklevel=4)
        return self._parameters(best)

    def _starts(self) -> list[Floats]:
        """Chains with about the right Tc and density; shorter ones if hydrogen bonds help."""
        longest = max(1.0, 1.0 + 5.6 * self.omega + 4.0 * self.omega**2)
        lengths = [longest, max(1.0, 0.5 * longest)] if self.sites.self_associates else [longest]
        starts = []
        for m in lengths:
            reduced_Tc = 1.28 + 0.78 * np.log(m)
            segment = 0.42 / (np.exp(self.targets[1, 0]) * N_A * m) * 1e30  # cubic angstroms
            sigma = np.cbrt(segment * 6 / np.pi)
            starts.append(np.log([m, sigma, self.Tc / reduced_Tc, self.sites.energy, _KAPPA]))
        return starts

    def _parameters(self, x: Floats) -> dict[str, Any]:
        m, sigma, epsilon_k, *bond = np.exp(x).tolist()
        parameters: dict[str, Any] = {"m": m, "sigma": sigma, "epsilon_k": epsilon_k}
        if self.sites.donors or self.sites.acceptors:
            energy, kappa = bond or (0.0, _KAPPA)
            site = {"na": self.sites.donors, "nb": self.sites.acceptors}
            parameters["association_sites"] = [site | {"epsilon_k_ab": energy, "kappa_ab": kappa}]
        return parameters

    def _residuals(self, x: Floats) -> Floats:
        misfit = (self._deviations(x) * [[1.0], [_DENSITY_WEIGHT]]).ravel()
        if not self.sites.self_associates:
            return misfit
        return np.append(misfit, (x[3:] - np.log([self.sites.energy, _KAPPA])) * _PRIOR_WEIGHTS)

    def _deviations(self, x: Floats) -> Floats:
        """ln(model / ours), for Psat and for density, at each temperature."""
        feos, si = self.feos, self.si
        record = feos.PureRecord(feos.Identifier(name="trial"), self.MW, **self._parameters(x))
        eos = feos.EquationOfState.pcsaft(feos.Parameters.new_pure(record))
        deviations = np.full_like(self.targets, 5.0)  # what a point without two phases costs
        for k, T in enumerate(self.T.tolist()):
            try:
                state = feos.PhaseEquilibrium.pure(eos, T * si.KELVIN)
            except RuntimeError:
                continue
            P = state.vapor.pressure() / si.PASCAL
            density = state.liquid.density / (si.MOL / si.METER**3)
            if P > 0 and density > 0:
                deviations[:, k] = np.log([P, density]) - self.targets[:, k]
        return deviations
