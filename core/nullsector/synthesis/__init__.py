"""Weights that put nulls where they are wanted: a method a file."""

from nullsector.synthesis.beam_finder import beam_direction
from nullsector.synthesis.cancellation import cancellation_beams
from nullsector.synthesis.method import Method, Outcome
from nullsector.synthesis.methods.given import Given
from nullsector.synthesis.methods.least_squares import LeastSquares
from nullsector.synthesis.methods.mask import UnderMask
from nullsector.synthesis.methods.max_gain import MaxGain
from nullsector.synthesis.methods.max_sinr import MaxSinr
from nullsector.synthesis.methods.min_sector_power import MinSectorPower
from nullsector.synthesis.methods.min_variance import MinVariance
from nullsector.synthesis.methods.phase_only import PhaseOnly
from nullsector.synthesis.methods.selected_elements import SelectedElements
from nullsector.synthesis.methods.subarrays import Subarrays
from nullsector.synthesis.nulls import Nulls
from nullsector.synthesis.options import Option, method_options, option
from nullsector.synthesis.placement import Placed
from nullsector.synthesis.problem import Problem
from nullsector.synthesis.quantiser import Quantiser
from nullsector.synthesis.quiescent import ELEMENT_COSTS, TaperedMethod
from nullsector.synthesis.registry import METHODS, register_method
from nullsector.synthesis.rounding.states import States
from nullsector.synthesis.solution import Solution, synthesize

__all__ = [
    "ELEMENT_COSTS",
    "METHODS",
    "Given",
    "LeastSquares",
    "MaxGain",
    "MaxSinr",
    "Method",
    "MinSectorPower",
    "MinVariance",
    "Nulls",
    "Option",
    "Outcome",
    "PhaseOnly",
    "Placed",
    "Problem",
    "Quantiser",
    "SelectedElements",
    "Solution",
    "States",
    "Subarrays",
    "TaperedMethod",
    "UnderMask",
    "beam_direction",
    "cancellation_beams",
    "method_options",
    "option",
    "register_method",
    "synthesize",
]
