"""SAMs as people have them: square or long, in any format that the core reads."""

from .files import read_sam
from .sam_file import SamFile

__all__ = ["SamFile", "read_sam"]
