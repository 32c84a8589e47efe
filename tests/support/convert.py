"""Take a scan the whole way, as a user would."""

import ezdxf

import converter
import exporters


def convert_to_dxf(scan, folder, *, polylines=True, **options):
    """The model space of the DXF file that a scan becomes, once it has passed ezdxf's audit."""
    path = folder / "result.dxf"
    exporters.write(converter.read_drawing(scan, **options), path, polylines=polylines)
    return audited(path).modelspace()


def audited(path):
    document = ezdxf.readfile(path)
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    return document
