"""Post-processing of two-phase OpenFOAM cases and meshio meshes. OpenFOAM is not needed."""

from dropflow.post.snapshot import Snapshot, read_case
from dropflow.post.storage import list_times

__all__ = ["Snapshot", "list_times", "read_case"]
