"""What a word says of an application for leave."""

import re
from typing import Literal

from bdrp_tools.readers.values.cells import words_of

Status = Literal["granted", "pending", "void"]

_GRANTED = "approved|granted|accepted|agreed|authori[sz]ed|confirmed|genehmigt|bewilligt"
_WORDS: dict[Status, str] = {
    "granted": f"(auto )?({_GRANTED})|booked|taken|scheduled|completed?|ok|approuvee?|acceptee?|validee?|"
    "apro[bv]ad[oa]|approvat[oa]|goedgekeurd",
    "pending": "pending( approval)?|requested|submitted|applied|(awaiting|waiting for) approval|waiting|"
    "provisional|tentative|tbc|unconfirmed|(in|under) review|beantragt|offen|en attente|pend(i)?ente|"
    "solicitad[oa]|in attesa|aangevraagd",
    "void": f"(not|nicht) ({_GRANTED})|rejected|cancell?ed|declined|denied|refused|withdrawn|revoked|deleted|"
    "void|turned down|abgelehnt|storniert|zuruckgezogen|refusee?|annulee?|rejetee?|rechazad[oa]|denegad[oa]|"
    "cancelad[oa]|rejeitad[oa]|rifiutat[oa]|annullat[oa]|afgewezen|geannuleerd|ingetrokken",
}


def status_of(text: str) -> Status | None:
    """`Rejected by HR` is rejected, but `Cancellation requested` is not known."""
    bare = re.sub(r" (by|on) .*", "", words_of(text))
    return next((status for status, words in _WORDS.items() if re.fullmatch(words, bare)), None)
