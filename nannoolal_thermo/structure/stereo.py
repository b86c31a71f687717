"""Which stereoisomers make the same crystal. Mirror images do, and diastereomers do not."""

import re
from functools import lru_cache

from rdkit import Chem, rdBase

_MARK = re.compile(r"([\d-]*\d)([+-])(?=,|$)")


@lru_cache(maxsize=4096)
def configuration(smiles: str) -> str:
    """The InChI's marks of double bonds and of chiral centres, which mirror images share.

    >>> configuration("OC(=O)/C=C/C(=O)O"), configuration("OC(=O)C=CC(=O)O")
    ('2-1+', '')
    >>> configuration("C[C@H](O)[C@H](N)C(=O)O") == configuration("C[C@@H](O)[C@@H](N)C(=O)O")
    True
    """
    if not {*"/\\@"} & {*smiles}:
        return ""
    with rdBase.BlockLogs():
        layers = Chem.MolToInchi(Chem.MolFromSmiles(smiles)).partition("/i")[0].split("/")
    marks = (_MARK.findall(layer[1:]) for layer in layers if layer[:1] in ("b", "t"))
    return ",".join(place + sign for layer in marks for place, sign in layer)


def may_be_same(one: str, other: str) -> bool:
    """Whether two configurations of a structure agree wherever both say something.

    >>> may_be_same("2-,3+", "2+,3-"), may_be_same("2-,3+", "2-,3-"), may_be_same("2-1+", "")
    (True, False, True)
    """
    first, second = (dict(_MARK.findall(text)) for text in (one, other))
    agrees = {place: first[place] == second[place] for place in first.keys() & second.keys()}
    centres = {same for place, same in agrees.items() if "-" not in place}
    return len(centres) < 2 and all(same for place, same in agrees.items() if "-" in place)
