"""The compact model (1)-(14), with a module for each form of rule."""

from bdrp_tools.search.mip.compact.block import TooLarge
from bdrp_tools.search.mip.compact.model import MAX_COEFFICIENTS, CompactModel, OutOfTime

__all__ = ["MAX_COEFFICIENTS", "CompactModel", "OutOfTime", "TooLarge"]
