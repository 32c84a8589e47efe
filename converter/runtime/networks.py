"""Opening a trained network."""

from pathlib import Path
from typing import Any


def open_network(model: Path, threads: int = 1, pools_memory: bool = True) -> Any:
    """An onnxruntime session. Pooled memory is quicker, but keeps growing as input sizes change."""
    import onnxruntime

    settings = onnxruntime.SessionOptions()
    settings.intra_op_num_threads = threads
    settings.add_session_config_entry("session.intra_op.allow_spinning", "0")
    settings.enable_cpu_mem_arena = settings.enable_mem_pattern = pools_memory
    settings.log_severity_level = 4  # its faults are raised as well
    return onnxruntime.InferenceSession(model.read_bytes(), settings, ["CPUExecutionProvider"])
