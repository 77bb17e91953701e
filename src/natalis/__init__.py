"""Demographic methods for the book *Mothers and Children*."""

from natalis import ages, bereavement, clustering, lifetable, rh, studies
from natalis.datasets import catalog, dataset_path, load, standard_population
from natalis.decomposition import arriaga, decompose, decompose_limits
from natalis.fitting import fit_families
from natalis.lifetable import life_table
from natalis.reading import read_table
from natalis.registers import register
from natalis.standardization import attributable_fraction, standardize, standardized_ratio
from natalis.validation import InputWarning

__all__ = [
    "InputWarning",
    "ages",
    "arriaga",
    "attributable_fraction",
    "bereavement",
    "catalog",
    "clustering",
    "dataset_path",
    "decompose",
    "decompose_limits",
    "fit_families",
    "life_table",
    "lifetable",
    "load",
    "read_table",
    "register",
    "rh",
    "standard_population",
    "standardize",
    "standardized_ratio",
    "studies",
]
