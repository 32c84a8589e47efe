"""A viewer's data on its way to the browser."""

import base64
import json
from typing import Any

Data = dict[str, Any]


def json_bytes(data: Data) -> bytes:
    """Images become base64."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False, default=in_base64).encode()


def in_base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
