"""Yes and no, as a cell or a setting marks them, and the statuses of an application for leave."""

import re
from typing import Literal

from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.cells import plain, without_accents, words_of

_YES = re.compile(r"1([.,]0)?|[xyj✓✔☑√•●]|yes|true|on|ja|wahr|waar|oui|vrai|si|sim|verdadero|vero")
_NO = re.compile(r"0([.,]0)?|--?|[._n☐]|no|false|off|nein|falsch|nee|onwaar|non|faux|nao|falso")

Status = Literal["granted", "pending", "void"]
_GRANTED = "approved|granted|accepted|agreed|authori[sz]ed|confirmed|genehmigt|bewilligt"
_STATUSES: dict[Status, str] = {
    "granted": f"(auto )?({_GRANTED})|booked|taken|scheduled|completed?|ok|approuvee?|acceptee?|validee?|"
    "apro[bv]ad[oa]|approvat[oa]|goedgekeurd",
    "pending": "pending( approval)?|requested|submitted|applied|(awaiting|waiting for) approval|waiting|"
    "provisional|tentative|tbc|unconfirmed|(in|under) review|beantragt|offen|en attente|pend(i)?ente|"
    "solicitad[oa]|in attesa|aangevraagd",
    "void": f"(not|nicht) ({_GRANTED})|rejected|cancell?ed|declined|denied|refused|withdrawn|revoked|deleted|"
    "void|turned down|abgelehnt|storniert|zuruckgezogen|refusee?|annulee?|rejetee?|rechazad[oa]|denegad[oa]|"
    "cancelad[oa]|rejeitad[oa]|rifiutat[oa]|annullat[oa]|afgewezen|geannuleerd|ingetrokken",
}


def mark_of(text: str) -> bool | None:
    """None if the text is neither."""
    word = without_accents(plain(text)).replace("\N{VARIATION SELECTOR-16}", "")
    if _YES.fullmatch(word):
        return True
    return False if _NO.fullmatch(word) else None


def read_mark(text: str) -> bool:
    mark = mark_of(text)
    if mark is None:
        raise BadValue("is neither yes nor no. Write true or false, or 1 or 0.")
    return mark


def status_of(text: str) -> Status | None:
    """`Rejected by HR` is rejected, but `Cancellation requested` is not known."""
    bare = re.sub(r" (by|on) .*", "", words_of(text))
    return next((status for status, words in _STATUSES.items() if re.fullmatch(words, bare)), None)
