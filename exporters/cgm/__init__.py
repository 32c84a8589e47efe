"""Binary CGM (ISO 8632-3), version 3: the standard metafile for GKS primitives."""

from exporters.cgm.writer import cgm_bytes

__all__ = ["cgm_bytes"]
