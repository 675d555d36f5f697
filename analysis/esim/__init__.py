"""ESIM (section 5.1.4): support vector regression, tuned by a fast messy genetic algorithm."""

from analysis.esim.estimator import ESIM

__all__ = ["ESIM"]
