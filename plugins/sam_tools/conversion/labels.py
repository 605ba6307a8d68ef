"""What an account's label says of its role, in English or in French."""

from __future__ import annotations

import re
import unicodedata

_TAX = (
    r"tax|taxes|impots?|duty|duties|tariffs?|vat|tva|gst|excises?|subsid\w+|subventions?"
    r"|douanes?|customs|[a-z]{1,3}tax|tax[a-z]{1,3}(?<!taxi)(?<!taxis)|tar|trf|idt|t[dim]|tix"
)
_KINDS_OF_TAX = {
    "export_tax": r"export\w*|e ?tax|exptax|tix",
    "import_tax": r"import\w*|tariffs?|customs|douanes?|m ?tax|imptax|tar|trf|tm",
    "payroll_tax": r"payroll|salaires?|salariale",
    "income_tax": r"direct\w*|income|personal|corporate|revenus?|[dy] ?tax|dirtax|td",
    "production_tax": r"activity|activities|production|producers?|a ?tax|acttax",
    "product_tax": r"sales|products?|produits?|commodity|vat|tva|gst|excises?|ventes?|[sv] ?tax|ti"
    r"|consumption|consommation|value added|valeur ajoutee|goods|biens",
}
_LISTING = r"[&/,+]|\b(?:and|or|et|ou)\b"
_EXCEPTING = r"\b(?:except|excl|excluding|other than|sauf|hors|autres que)\b"
# These say what follows, as in "Activities - Public administration".
_HEADINGS = {
    "industry": r"act|activity|activities|activites?|industry|industries|branches?",
    "product": r"com|comm|commodity|commodities|products?|produits?|goods|biens?",
    "export": r"exports?|exportations?",
}
_GROUP_CODES = {"j": "industry", "a": "industry", "i": "product", "c": "product", "x": "export"}
_GROUP_CODES |= {"l": "labour", "k": "capital", "h": "household"}
_WORDS = {
    "margin": r"trc|trnc\w*|trm|margins?|marges?|transaction costs?",
    "inventory": r"dstk|vstk|stocks?|inventory|inventories",
    "saving": r"s i|si|sav|savings?|savinv|inv|invest\w*|epargne|accumulation|gfcf|fbcf"
    r"|capital (?:account|formation)|compte de capital",
    "partner": r"row|rdm|roc|rdc|ext|rest of\b.*|reste d\w+|world|foreign|abroad|exterieur",
    "labour": r"f?lab|labou?r\w*|wages?|salaires?|travail|(?:un)?skilled|employees|^l",
    "capital": r"f?cap|capital|f?lnd|f?land|terres?|operating surplus|mixed income|ebe|^k",
    "household": r"hhd?\w?|hoh|hou|households?|menages?",
    "firm": r"ent|enterprises?|entreprises?|firms?|firmes?|corp|corporations?|societes?",
    "government": r"gov|govt|gvt|government\w*|gouv\w*|etat|administrations publiques",
    "property": r"property income|revenus? de la propriete|dividend\w*",
}
_OF_PRODUCTS = r"services?|goods|products|equipment|appliances|live ?stock|banking|biens"


def role_from_labels(labels: tuple[str, ...], description: str) -> str:
    """The role that the labels suggest, outermost first; or nothing."""
    *groups, own = (_words(label) for label in labels)
    texts = [*groups, _words(description), own]
    if groups and groups[0] in _GROUP_CODES:
        return _GROUP_CODES[groups[0]]
    is_tax = any(_has(_TAX, text) for text in texts)
    for text in texts:
        for role, words in _HEADINGS.items():
            is_heading = text in groups or not (is_tax or re.fullmatch(words, text))
            if is_heading and re.match(rf"(?:{words})\b", text):
                return role
    if is_tax:
        innermost_first = (labels[-1], description, *reversed(labels[:-1]))
        return next(filter(None, map(_kind_of_tax, innermost_first)), "tax")
    for text in texts:
        found = [
            (match.start(), -len(match[0]), role)
            for role, words in _WORDS.items()
            if (match := _has(words, text))
        ]
        if found and not _has(_OF_PRODUCTS, text):
            return min(found)[2]
    return ""


def is_indirect(labels: tuple[str, ...], description: str) -> bool:
    """Whether the labels speak of indirect taxes alone."""
    text = _words(" ".join((*labels, description)))
    return bool(_has(r"indirect\w*", text) and not _has(_KINDS_OF_TAX["income_tax"], text))


def _kind_of_tax(label: str) -> str:
    """Of several, as in "Taxes on production and imports", who pays must decide."""
    items = re.split(_LISTING, re.split(_EXCEPTING, label.lower())[0])
    kinds = {
        next((kind for kind, words in _KINDS_OF_TAX.items() if _has(words, _words(item))), "")
        for item in items
    } - {""}
    if "income_tax" in kinds and _has(r"indirect\w*", _words(label)):
        return "tax"
    if len(kinds) < 2:
        return next(iter(kinds), "")
    return "product_tax" if kinds <= {"product_tax", "import_tax", "export_tax"} else "tax"


def _words(label: str) -> str:
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[a-z]+|\d+", plain.lower()))


def _has(words: str, text: str) -> re.Match[str] | None:
    return re.search(rf"\b(?:{words})\b", text)
