"""The contact model as one of thermo's excess Gibbs energy models."""

import math
import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from thermo.activity import GibbsExcess

from nannoolal_thermo._moved import known_to_json
from nannoolal_thermo.activity.contact.atoms import Described, read_atoms
from nannoolal_thermo.activity.contact.liquids import (
    ContactIsotherm,
    WarmSolver,
)
from nannoolal_thermo.activity.contact.network import N_SITES
from nannoolal_thermo.activity.contact.parameters import (
    ContactParameters,
    Profile,
    load_parameters,
    profile,
)
from nannoolal_thermo.activity.contact.widths import N_TERMS, width_terms
from nannoolal_thermo.activity.excess_gibbs import LN_LARGEST, Fractions, QuasiChemicalModel
from nannoolal_thermo.activity.pairs.table import described
from nannoolal_thermo.activity.pairs.terms import ROW_LENGTH, Pair, PairTerms
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.storage import PathLike
from nannoolal_thermo.structure.parsing import Structure

T_RANGE = (150.0, 800.0)
_UNFAMILIAR = 0.6  # the novelty of a compound's atoms from which `source` names it


@known_to_json
class ContactModel(QuasiChemicalModel):
    """A predictive activity model for any number of compounds, from their structures.

    A network shares each molecule's surface among 20 kinds of site. With ``Z_ik`` the
    contacts of compound *i* on site *k*, and ``r_i`` its size over the mixture's mean::

        ln gamma_i = ln r_i + 1 - r_i + sum_k Z_ik (ln G_k - ln G_k^i)
        G_k sum_l tau_kl theta_l G_l = 1

    The first term is Flory and Huggins's. The second line is the segment equation of COSMOSPACE
    (Klamt, Krooshof and Taylor, AIChE J. 48, 2002, 2332), which is also Knox's quasi-chemical rule.
    A measured pair adds Redlich-Kister terms of its own.

    Build one with :meth:`from_smiles`. As in thermo, results are lists if `xs` is a list, and
    arrays if it is an array. A model holds all of its own numbers, so its JSON or pickle gives
    the same results whatever parameters a later release ships.

    Parameters
    ----------
    xs : list or numpy.ndarray
        Mole fractions.
    T : float
        Temperature, K.
    smiles : sequence of str
        The compounds.
    profiles : array_like
        For each compound, its contacts on each site and then its size.
    energies : array_like
        Three symmetric matrices: ln τ at 298.15 K, and its enthalpy and heat capacity terms.
    novelty : array_like
        For each compound, how unfamiliar it is and how unfamiliar its atoms are, from 0 to 1.
    margins : array_like
        The coefficients of the intervals' half-widths.
    source : str
        Where the numbers came from, and how good they are.
    pairs : array_like, optional
        A row of numbers for each pair that has terms of its own.

    Raises
    ------
    EstimationError
        If the state is impossible, or the arrays do not fit together.

    Examples
    --------
    >>> model = ContactModel.from_smiles(["CCO", "CCCCCC"], xs=[0.5, 0.5], T=330.0)
    >>> [round(gamma) for gamma in model.gammas()]
    [2, 2]
    """

    model_id = 1988
    json_version = 2
    _model_attributes = ("smiles", "profiles", "energies", "novelty", "margins", "pairs")
    UNSAVED = ("_solver", *QuasiChemicalModel.UNSAVED)
    __slots__ = (*GibbsExcess.__slots__, *_model_attributes, *UNSAVED, "source")
    non_json_attributes = (*UNSAVED, *GibbsExcess.non_json_attributes)

    def __init__(
        self,
        *,
        xs: Fractions,
        T: float = GibbsExcess.T_DEFAULT,
        smiles: Sequence[str],
        profiles: ArrayLike,
        energies: ArrayLike,
        novelty: ArrayLike,
        margins: ArrayLike,
        source: str = "given",
        pairs: ArrayLike = (),
    ) -> None:
        self.smiles, self.source = list(smiles), source
        # Nested lists, which thermo can hash and write as JSON.
        self.profiles = _checked("profiles", profiles, (len(smiles), N_SITES + 1))
        self.energies = _checked("energies", energies, (3, N_SITES, N_SITES))
        self.novelty = _checked("novelty", novelty, (len(smiles), 2))
        self.margins = _checked("margins", margins, (N_TERMS,))
        count = np.size(pairs) // ROW_LENGTH
        self.pairs = _checked("pairs", pairs, (count, ROW_LENGTH)) if np.size(pairs) else []
        self._start(T, xs, len(smiles))

    @classmethod
    def from_smiles(
        cls,
        smiles: Sequence[Structure],
        *,
        xs: Fractions | None = None,
        T: float = GibbsExcess.T_DEFAULT,
        parameters: ContactParameters | PathLike | None = None,
        labels: Sequence[str] | None = None,
    ) -> "ContactModel":
        """The model of some compounds.

        Parameters
        ----------
        smiles : sequence
            Each compound's SMILES, InChI or RDKit Mol.
        xs : list or numpy.ndarray, optional
            Mole fractions; equimolar unless given.
        T : float
            Temperature, K. Outside 150 to 800 K there is a warning.
        parameters : path, optional
            A file from ``nannoolal-thermo train-activity``, in place of the shipped one.
        labels : sequence of str, optional
            What ``source`` calls the compounds; by default their SMILES.

        Returns
        -------
        ContactModel

        Raises
        ------
        EstimationError
            For a salt, ion, radical, mineral acid or metal, or an impossible state.

        Examples
        --------
        >>> ContactModel.from_smiles(["OCC", "O"]).smiles
        ['CCO', 'O']
        """
        if isinstance(smiles, str) or not len(smiles):
            raise EstimationError('Give a list of compounds, such as ["CCO", "O"].')
        fitted = load_parameters(parameters)
        found = [(profiled if isinstance(s, str) else _profiled)(s, fitted) for s in smiles]
        names = [molecule.smiles for molecule, _ in found]
        own = fitted.pairs.among([molecule for molecule, _ in found]) if fitted.pairs else []
        own += fitted.own.among(names) if fitted.own else []
        source = _source(described(own, labels or names), len(set(names)), fitted.source)
        if strange := sorted({m.smiles for m, one in found if one.novelty[1] > _UNFAMILIAR}):
            source += f"; the training data have few atoms like those of {', '.join(strange)}"
        model = cls(
            xs=[1 / len(found)] * len(found) if xs is None else xs,
            T=T,
            smiles=names,
            profiles=[one.row for _, one in found],
            energies=fitted.energies,
            novelty=[one.novelty for _, one in found],
            margins=fitted.margins,
            source=source,
            pairs=[one.pair.row() for one in own],
        )
        model._warn_outside_range()
        return model

    def gamma_intervals(self) -> list[tuple[float, float]]:
        """The 90% interval of each activity coefficient.

        It is wider for a dilute, large or unfamiliar compound, and closes on 1 for a pure one.

        Returns
        -------
        list of tuple
            A (low, high) for each compound.

        Examples
        --------
        >>> model = ContactModel.from_smiles(["CCO", "O"], xs=[0.1, 0.9], T=350.0)
        >>> low, high = model.gamma_intervals()[0]
        >>> low < model.gammas()[0] < high
        True
        """
        self._warn_outside_range()
        isotherm, xs, mixed = self._solved()
        ln_gammas = self._ln_gammas()
        widths = self._widths(self.T, xs, mixed.ln_G, isotherm.pure.ln_G)
        ends = np.minimum([ln_gammas - widths, ln_gammas + widths], LN_LARGEST)
        return list(zip(*np.exp(ends).tolist(), strict=True))

    def ln_gammas_at(self, T: float, xs: ArrayLike) -> np.ndarray:
        """ln γ at other states, quickly and without checking them.

        Parameters
        ----------
        T : float
            Temperature, K.
        xs : array_like
            Mole fractions that sum to 1, or one row of them for each liquid.

        Returns
        -------
        numpy.ndarray
            In the shape of `xs`.

        Examples
        --------
        >>> model = ContactModel.from_smiles(["CCO", "O"])
        >>> model.ln_gammas_at(350.0, [[0.0, 1.0], [0.5, 0.5], [1.0, 0.0]]).shape
        (3, 2)
        """
        xs = np.ascontiguousarray(xs, float)
        return self._solver.ln_gammas(T, xs.reshape(-1, self.N), self._terms).reshape(xs.shape)

    def ln_gammas_and_slopes_at(self, T: float, xs: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """As :meth:`ln_gammas_at`, with the derivatives by the amounts in one mole of liquid.

        Parameters
        ----------
        T : float
            Temperature, K.
        xs : array_like
            Mole fractions that sum to 1, or one row of them for each liquid.

        Returns
        -------
        ln_gammas : numpy.ndarray
            In the shape of `xs`.
        slopes : numpy.ndarray
            d ln γ_i / d n_j, along the last two axes, 1/mol.
        """
        xs = np.ascontiguousarray(xs, float)
        rows = xs.reshape(-1, self.N)
        found, slopes = self._solver.ln_gammas_and_slopes(T, rows)
        if self._terms:
            more, their_slopes = self._terms.ln_gammas_and_slopes(T, rows)
            found, slopes = found + more, slopes + their_slopes
        return found.reshape(xs.shape), slopes.reshape(*xs.shape, self.N)

    def ln_gamma_margins_at(self, T: float, xs: ArrayLike) -> np.ndarray:
        """The half-widths of the 90% intervals of ln γ.

        Parameters
        ----------
        T : float
            Temperature, K.
        xs : array_like
            Mole fractions that sum to 1, or one row of them for each liquid.

        Returns
        -------
        numpy.ndarray
            In the shape of `xs`.
        """
        xs, at = np.ascontiguousarray(xs, float), self._solver.at(T)
        rows = xs.reshape(-1, self.N)
        return self._widths(T, rows, self._solver.sites(at, rows), at.pure).reshape(xs.shape)

    def _widths(
        self, T: float, xs: np.ndarray, ln_G: np.ndarray, pure_ln_G: np.ndarray
    ) -> np.ndarray:
        names, novelty = np.array(self.smiles), np.array(self.novelty)
        shifts = ln_G[..., None, :] - pure_ln_G
        terms = width_terms(T, xs, self._solver.compounds, shifts, novelty, names[:, None] != names)
        left = (
            self._terms.narrowing(T, xs.reshape(-1, self.N)) if self._terms else np.ones(xs.shape)
        )
        return np.exp(terms @ self.margins) * left.reshape(xs.shape)

    def _share_with(self, new: Self) -> None:
        new.smiles, new.profiles, new.energies = self.smiles, self.profiles, self.energies
        new.novelty, new.margins, new.pairs = self.novelty, self.margins, self.pairs
        new.source, new._solver, new._terms = self.source, self._solver, self._terms

    def without_pairs(self) -> "ContactModel":
        """The general model alone, as it predicts these compounds from their structures.

        Returns
        -------
        ContactModel
        """
        general = self.to_T_xs(self.T, self.xs)
        general.pairs, general._terms = [], None
        general.source = "contact model, predicted from structure"
        return general

    def _warn_outside_range(self) -> None:
        if not T_RANGE[0] <= self.T <= T_RANGE[1]:
            warnings.warn(
                f"{self.T:g} K is outside the activity model's range of {T_RANGE[0]:g} to "
                f"{T_RANGE[1]:g} K, so its intervals may not hold.",
                EstimationWarning,
                stacklevel=3,
            )

    def _custom_from_json(self, *_: Any) -> None:
        super()._custom_from_json()
        self.pairs = getattr(self, "pairs", [])  # which version 1 lacks
        for name in self._model_attributes:
            if self.vectorized:  # thermo has read these as arrays too
                setattr(self, name, np.asarray(getattr(self, name)).tolist())
        self._solver = WarmSolver(np.array(self.profiles), np.array(self.energies))
        if pairs := list(map(Pair.from_row, self.pairs)):
            self._terms = PairTerms(self.smiles, self._solver.sizes, pairs)

    def __repr__(self) -> str:
        xs = np.asarray(self.xs).tolist()
        return f"{self.__class__.__name__}.from_smiles({self.smiles!r}, xs={xs!r}, T={self.T!r})"

    def _make_isotherm(self) -> ContactIsotherm:
        return ContactIsotherm(self._solver, self.T)

    def _mean_rate(self, xs: np.ndarray) -> float:
        return self._solver.mean_rate(self.T, xs) + float(xs @ self._of_pairs(xs, 1))

    def _find_ln_gammas(self) -> np.ndarray:
        return self._solver.ln_gammas(self.T, self._fractions()[None], self._terms)[0]


def _source(measured: list[str], n_compounds: int, accuracy: str) -> str:
    predicted = f"predicted from structure; {accuracy}"
    if not measured:
        return f"contact model, {predicted}"
    start = f"contact model, fitted to the measured pair{'s' * (len(measured) > 1)} "
    rest = f"; the other pairs are {predicted}" * (len(measured) < math.comb(n_compounds, 2))
    return start + ", ".join(measured) + rest


def _profiled(structure: Structure, parameters: ContactParameters) -> tuple[Described, Profile]:
    molecule = read_atoms(structure, parameters.has_real_vapour)
    return molecule, profile(molecule, parameters)


profiled = lru_cache(maxsize=1024)(_profiled)


def _checked(name: str, values: ArrayLike, shape: tuple[int, ...]) -> list[Any]:
    array = np.array(values, dtype=float)
    if array.shape != shape or not np.isfinite(array).all():
        raise EstimationError(f"{name} must be finite and of shape {shape}, not {array.shape}.")
    return array.tolist()
