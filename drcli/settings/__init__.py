"""Every option once, with its default; read from YAML, flags and keyword arguments."""

from .options import Settings
from .resolving import apply, describe, load, options_of

__all__ = ["Settings", "apply", "describe", "load", "options_of"]
