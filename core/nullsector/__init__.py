"""Null synthesis for antenna arrays whose elements are not quite where they were meant to be.

The names in `__all__`, here and in `nullsector.files` and `nullsector.plots`, are the public
interface. Lengths are in wavelengths, u = sin θ, and the pattern is f(u) = Σ wₙ exp(+j2π xₙ u),
with no conjugate.
"""

from importlib import import_module
from types import ModuleType

from nullsector import _aliases
from nullsector._common.arrays import db
from nullsector.exceptions import InfeasibleError, InputError, LimitError, NullsectorError
from nullsector.metrics import measure
from nullsector.metrics.band import band_edge_loss_db
from nullsector.metrics.levels import gain_loss_db, sector_peak_db, sector_power_db
from nullsector.metrics.line_margins import LineMargin, Margins, margins
from nullsector.metrics.summary import Metrics, peak_sidelobe_db
from nullsector.model.antennas.coupling import Coupling, SMatrixCoupling
from nullsector.model.antennas.dipoles import DipoleCoupling, DipoleElement
from nullsector.model.antennas.elements import (
    CardioidElement,
    CosineElement,
    ElementPattern,
    TabulatedElement,
)
from nullsector.model.antennas.far_fields import FarFieldElement
from nullsector.model.calibration import Calibration
from nullsector.model.correction import Adaptive, Probe, Survey
from nullsector.model.cuts import Cut, beam_cut
from nullsector.model.design import Design
from nullsector.model.directions import Direction, Null
from nullsector.model.layout import Layout
from nullsector.model.regions import (
    AzElBox,
    BearingBox,
    Disc,
    ElevationBand,
    Rectangle,
    Region,
    Sector,
)
from nullsector.model.requirement import Mask, Requirement
from nullsector.model.shared_errors import SharedErrors
from nullsector.model.standard_layouts import (
    cylinder,
    facing_outward,
    grid,
    periodic_line,
    random_disc,
    random_line,
    random_rectangle,
    ring,
    triangular,
)
from nullsector.model.tapers import Chebyshev, GivenWeights, Taper, Taylor, Uniform
from nullsector.model.time_delay import TimeDelay
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.percentile_band import percentile_band
from nullsector.montecarlo.simulation import sample_patterns, simulate
from nullsector.montecarlo.sinr import Sinr, estimate_sinr
from nullsector.montecarlo.yields import LineYield, Yield, estimate_yield
from nullsector.papers.bar_ness import (
    PaperEstimates,
    paper_estimates,
    paper_variance,
    ratio_pattern,
)
from nullsector.papers.level_crossings import (
    RandomArray,
    nonstationary_upcrossings,
    stationary_upcrossings,
)
from nullsector.papers.perturbed_array import PerturbedArray
from nullsector.papers.perturbed_patterns import (
    Figures,
    PerturbedFigures,
    PerturbedStudy,
    figures_against_elements,
    figures_against_spread,
    perturbed_study,
)
from nullsector.papers.random_arrays import BestLayout, best_layout
from nullsector.papers.random_sidelobes import (
    ElementsForSidelobe,
    SidelobeDistribution,
    SidelobeLevels,
    SidelobeStudy,
    elements_for_sidelobe,
    levels_against_aperture,
    sidelobe_study,
)
from nullsector.papers.steyskal import NullCost, null_cost
from nullsector.pattern.az_el_map import AzElMap, az_el_map
from nullsector.pattern.maps import PowerMap, power_map
from nullsector.pattern.moments import Moments, moments
from nullsector.pattern.nominal import active_reflection, array_pattern
from nullsector.pattern.search.specification import main_lobe_half_width
from nullsector.studies.bandwidth import (
    BandDepth,
    NullsNeeded,
    NullTrial,
    beam_over_band,
    depth_over_band,
    nulls_needed,
)
from nullsector.studies.compare import Compared, compare_methods
from nullsector.studies.coupling_drift import level_with_coupling_drift_db
from nullsector.studies.diagnosis import Diagnosis, diagnose
from nullsector.studies.dipole_check import level_on_dipoles_db
from nullsector.studies.placement.freedom import Freedom
from nullsector.studies.placement.results import Placement
from nullsector.studies.placement.search import place, placements
from nullsector.studies.scan.results import Scan, ScanCase
from nullsector.studies.scan.run import scan
from nullsector.studies.tolerance.budget import Budget, Cause, error_budget
from nullsector.studies.tolerance.delta_search import (
    DeltaPoint,
    MaxDelta,
    level_against_delta,
    max_delta,
)
from nullsector.studies.tolerance.element_search import FewestElements, fewest_elements
from nullsector.studies.tolerance.workshop import (
    Limit,
    WorkshopBudget,
    delta_against_phase,
    workshop_budget,
)
from nullsector.studies.tolerance.worst_case import (
    GuaranteedDelta,
    WorstCase,
    guaranteed_delta,
    worst_case,
    worst_case_power,
)
from nullsector.synthesis import (
    LeastSquares,
    MaxGain,
    MaxSinr,
    Method,
    MinSectorPower,
    MinVariance,
    Option,
    PhaseOnly,
    Quantiser,
    SelectedElements,
    Subarrays,
    method_options,
    registry,
    synthesize,
)
from nullsector.synthesis.beam_finder import beam_direction
from nullsector.synthesis.cancellation import CancellationBeams, cancellation_beams
from nullsector.synthesis.method import Outcome
from nullsector.synthesis.methods.given import Given
from nullsector.synthesis.methods.mask import UnderMask
from nullsector.synthesis.nulls import Nulls
from nullsector.synthesis.options import option
from nullsector.synthesis.placement import Placed
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.quiescent import TaperedMethod
from nullsector.synthesis.registry import register_method
from nullsector.synthesis.rounding.states import States
from nullsector.synthesis.solution import Solution
from nullsector.units import parse_frequency, parse_length, parse_speed, wavelength

METHODS = registry.METHODS
"""Each registered method's class by its name, such as ``"least-squares"``. It is read-only."""

__all__ = [
    "METHODS",
    "Adaptive",
    "AzElBox",
    "AzElMap",
    "BandDepth",
    "BearingBox",
    "BestLayout",
    "Budget",
    "Calibration",
    "CancellationBeams",
    "CardioidElement",
    "Cause",
    "Chebyshev",
    "Compared",
    "CosineElement",
    "Coupling",
    "Cut",
    "DeltaPoint",
    "Design",
    "Diagnosis",
    "DipoleCoupling",
    "DipoleElement",
    "Direction",
    "Disc",
    "ElementPattern",
    "ElementsForSidelobe",
    "ElevationBand",
    "FarFieldElement",
    "FewestElements",
    "Figures",
    "Freedom",
    "Given",
    "GivenWeights",
    "GuaranteedDelta",
    "InfeasibleError",
    "InputError",
    "Layout",
    "LeastSquares",
    "Limit",
    "LimitError",
    "LineMargin",
    "LineYield",
    "Margins",
    "Mask",
    "MaxDelta",
    "MaxGain",
    "MaxSinr",
    "Method",
    "Metrics",
    "MinSectorPower",
    "MinVariance",
    "Moments",
    "Null",
    "NullCost",
    "NullTrial",
    "Nulls",
    "NullsNeeded",
    "NullsectorError",
    "Option",
    "Outcome",
    "PaperEstimates",
    "PerturbedArray",
    "PerturbedFigures",
    "PerturbedStudy",
    "PhaseOnly",
    "Placed",
    "Placement",
    "PowerMap",
    "Probe",
    "Problem",
    "Quantiser",
    "RandomArray",
    "Rectangle",
    "Region",
    "Requirement",
    "SMatrixCoupling",
    "Scan",
    "ScanCase",
    "Sector",
    "SelectedElements",
    "SharedErrors",
    "SidelobeDistribution",
    "SidelobeLevels",
    "SidelobeStudy",
    "Sinr",
    "Solution",
    "States",
    "Subarrays",
    "Survey",
    "TabulatedElement",
    "Taper",
    "TaperedMethod",
    "Taylor",
    "TimeDelay",
    "Tolerance",
    "UnderMask",
    "Uniform",
    "WorkshopBudget",
    "WorstCase",
    "Yield",
    "active_reflection",
    "array_pattern",
    "az_el_map",
    "band_edge_loss_db",
    "beam_cut",
    "beam_direction",
    "beam_over_band",
    "best_layout",
    "cancellation_beams",
    "compare_methods",
    "cylinder",
    "db",
    "delta_against_phase",
    "depth_over_band",
    "diagnose",
    "elements_for_sidelobe",
    "error_budget",
    "estimate_sinr",
    "estimate_yield",
    "facing_outward",
    "fewest_elements",
    "figures_against_elements",
    "figures_against_spread",
    "gain_loss_db",
    "grid",
    "guaranteed_delta",
    "level_against_delta",
    "level_on_dipoles_db",
    "level_with_coupling_drift_db",
    "levels_against_aperture",
    "main_lobe_half_width",
    "margins",
    "max_delta",
    "measure",
    "method_options",
    "moments",
    "nonstationary_upcrossings",
    "null_cost",
    "nulls_needed",
    "option",
    "paper_estimates",
    "paper_variance",
    "parse_frequency",
    "parse_length",
    "parse_speed",
    "peak_sidelobe_db",
    "percentile_band",
    "periodic_line",
    "perturbed_study",
    "place",
    "placements",
    "power_map",
    "random_disc",
    "random_line",
    "random_rectangle",
    "ratio_pattern",
    "register_method",
    "ring",
    "sample_patterns",
    "scan",
    "sector_peak_db",
    "sector_power_db",
    "sidelobe_study",
    "simulate",
    "stationary_upcrossings",
    "synthesize",
    "triangular",
    "wavelength",
    "workshop_budget",
    "worst_case",
    "worst_case_power",
]

_aliases.install()


def __getattr__(name: str) -> ModuleType:
    # The file formats and the plots need more than NumPy and SciPy, so they load when asked for.
    if name not in ("files", "plots"):
        raise AttributeError(f"module 'nullsector' has no attribute {name!r}")
    return import_module(f"nullsector.{name}")
