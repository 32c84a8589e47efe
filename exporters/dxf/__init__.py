"""DXF for CAD, CAM and laser cutters."""

from exporters.dxf.document import dxf_bytes

__all__ = ["dxf_bytes"]
