"""The samples: five published case studies, and two invented. Each file names its source."""

from dataclasses import dataclass
from pathlib import Path

from django.utils.translation import gettext as _

from risk.common.errors import found
from risk.common.users import User
from risk.document.reading import read_document
from risk.exchange.whole_study import import_document
from risk.studies.models import Member


@dataclass(frozen=True)
class Sample:
    key: str
    name: str
    about: str
    credit: str

    @property
    def path(self) -> Path:
        return Path(__file__).with_name("cases") / f"{self.key}.json"


SAMPLES = {
    sample.key: sample
    for sample in (
        Sample(
            "radiator",
            "Towel radiators",
            "Twelve rated chains. Compare RPN with grey relational analysis.",
            "Sofyalıoğlu, “Grey Evaluation Model of Process Failure Mode Effect Analysis”",
        ),
        Sample(
            "weaving",
            "Weaving mill",
            "Two failure modes with equal total RPNs: try the RPN with a tie-break.",
            "Özkan and Yakıt, on telling equal risk priority numbers apart",
        ),
        Sample(
            "steel-mill",
            "Hot strip mill",
            "Twenty work-safety hazards. Try Action Priority and rough sets.",
            "Mirzapour, M.Sc. thesis on FMEA with rough sets, 2010",
        ),
        Sample(
            "aerospace",
            "Aerospace machining",
            "59 defect types, measured on six criteria instead of rated. Try TPOP.",
            "Uslu, M.Sc. thesis, Başkent University, 2020",
        ),
        Sample(
            "furniture",
            "Furniture plant",
            "Ten hazards that three experts put in order. Try the fuzzy methods.",
            "doi:10.17341/gazimmfd.970514",
        ),
        Sample(
            "brake-hoses",
            "Brake hoses (invented)",
            "Five experts who disagree. See the agenda, and how sure a ranking is.",
            "Invented: no real plant, people or answers",
        ),
        Sample(
            "brake-lever",
            "Brake lever (invented)",
            "A whole AIAG & VDA study: structure, functions, rated effects, a net, a control plan.",
            "Invented: no real plant, people or answers",
        ),
    )
}


def copy_sample(user: User, key: str) -> Member:
    with found(SAMPLES.get(key), _("There is no such sample.")).path.open("rb") as file:
        return import_document(user, read_document(file))
