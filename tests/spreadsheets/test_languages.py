"""One sheet in each further language. The headings are model-written, as the word lists are."""

import unicodedata

import pytest

from risk.common.stated import is_stated
from risk.files.recognition.words.vocabulary import concepts_in
from tests.support.sheets import ratings, read, roles

ROLES = [
    *("process", "function", "failure_mode", "effect", "S", "cause", "prevention", "O"),
    *("detection", "D", "rpn", "action", "owner", "due", "taken"),
]
HEADINGS = {
    "Italian": "Fase del processo|Funzione|Modo di guasto potenziale|Effetti del guasto|Gravità|"
    "Cause del guasto|Controlli di prevenzione|Probabilità|Controlli di rilevazione|Rilevabilità|"
    "Indice di priorità di rischio|Azioni raccomandate|Responsabile|Scadenza|Azioni intraprese",
    "Polish": "Operacja|Funkcja|Rodzaj błędu|Skutki błędu|Znaczenie|Przyczyna wystąpienia błędu|"
    "Obecne środki zapobiegawcze|Występowanie|Metody wykrywania|Wykrywalność|LPR|"
    "Zalecane działania|Osoba odpowiedzialna|Termin realizacji|Podjęte działania",
    "Czech": "Krok procesu|Funkce|Projev možné vady|Možné důsledky vady|Význam|Možné příčiny|"
    "Stávající prevence|Výskyt|Stávající řízení odhalování|Odhalitelnost|Rizikové číslo|"
    "Doporučená opatření|Odpovědnost|Termín realizace|Provedená opatření",
    "Dutch": "Processtap|Functie|Mogelijke faalwijze|Gevolgen|Ernst|Mogelijke oorzaken|"
    "Huidige preventie|Kans van optreden|Huidige beheersing (detectie)|Ontdekkingskans|Risicogetal|"
    "Aanbevolen acties|Actiehouder|Streefdatum|Genomen maatregelen",
    "Swedish": "Processteg|Funktion|Möjligt felsätt|Feleffekt|Allvarlighet|Felorsak|"
    "Förebyggande styrning|Felsannolikhet|Nuvarande kontroll|Upptäcktssannolikhet|Risktal|"
    "Rekommenderade åtgärder|Ansvarig|Måldatum|Vidtagna åtgärder",
    "Norwegian": "Prosesstrinn|Funksjon|Feilmåte|Konsekvens|Alvorlighetsgrad|Feilårsak|"
    "Forebyggende kontroll|Sannsynlighet|Nåværende kontroll|Oppdagbarhet|Risikotall|"
    "Anbefalte tiltak|Ansvarlig|Frist|Gjennomførte tiltak",
    "Russian": "Этап процесса|Функция|Вид потенциального отказа|Последствия отказа|Значимость|"
    "Причина возникновения|Меры по предотвращению|Возникновение|Меры по обнаружению|Обнаружение|"
    "ПЧР|Рекомендуемые действия|Ответственный|Срок|Предпринятые действия",
    "Japanese": "工程|機能|故障モード|故障の影響|厳しさ|発生原因|現行の工程管理 予防|発生頻度|"
    "検出方法|検出度|危険優先数|推奨処置|担当者|完了予定日|実施した対策",
    "Korean": "공정|기능|고장 유형|고장 영향|심각도|발생 원인|현 공정관리 예방|발생도|"
    "현 공정관리 검출|검출도|위험 우선순위|권고 조치사항|담당자|완료 예정일|조치 내용",
    "Vietnamese": "Công đoạn|Chức năng|Dạng sai lỗi tiềm ẩn|Hậu quả|Mức độ nghiêm trọng|"
    "Nguyên nhân|Kiểm soát phòng ngừa|Khả năng xảy ra|Kiểm soát phát hiện|Khả năng phát hiện|"
    "Hệ số ưu tiên rủi ro|Hành động đề xuất|Người phụ trách|Thời hạn|Hành động đã thực hiện",
    "Indonesian": "Tahapan proses|Fungsi|Mode kegagalan|Dampak kegagalan|Tingkat keparahan|"
    "Penyebab kegagalan|Pengendalian pencegahan|Tingkat kejadian|Pengendalian deteksi|Deteksi|"
    "Angka prioritas risiko|Tindakan yang disarankan|Penanggung jawab|Batas waktu|"
    "Tindakan yang diambil",
}
CHAINS = (
    "Weld|Join|Pore|Leak|9|Wet gas|Dryer|2|X-ray|7|126|New hose|Line lead|2026-05-20|Fitted\n"
    "Press|Form|Crack|Scrap|8|Worn die|Greasing|3|Gauge|4|96|New die|Tool shop|2026-06-20|Ordered"
)
SPELLINGS = {
    "as written": str,
    "in capitals": str.upper,
    "with its accents apart": lambda text: unicodedata.normalize("NFD", text),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("language", HEADINGS)
def test_the_usual_headings_need_no_mapping(language, spelling):
    reading = read(f"{SPELLINGS[spelling](HEADINGS[language])}\n{CHAINS}")
    assert roles(reading).split() == ROLES
    assert ratings(reading) == [(9, 2, 7), (8, 3, 4)]


@pytest.mark.parametrize(
    "headings",
    [
        "Modo di guasto|Conseguenze|Causa|R|G|P",
        "Wada|Skutek|Przyczyna|W|Z|R",
        "Vada|Důsledek|Příčina|O|Z|V",
        "Faalwijze|Gevolg|Oorzaak|D|E|K",
        "Felsätt|Feleffekt|Felorsak|U|A|S",
        "Feilmodus|Virkning|Årsak|O|A|S",
        "Feilmodus|Virkning|Årsak|D|S|O",
        "Отказ|Последствие|Причина|О|З|В",
        "故障モード|影響|原因|Ｄ|Ｓ|Ｏ",
    ],
)
def test_the_letters_of_ratings_are_those_of_the_sheets_language(headings):
    reading = read(f"{headings}\nPore|Leak|Wet gas|7|9|2\nCrack|Scrap|Worn die|4|8|3")
    assert roles(reading) == "failure_mode effect cause D S O"


@pytest.mark.parametrize(
    ("typed", "concept"),
    [("Rodzaj bledu", "failure"), ("Cong doan", "process"), ("Navaerende", "current")],
)
def test_a_letter_that_unicode_does_not_take_apart_may_be_typed_plainly(typed, concept):
    assert concept in concepts_in(typed)


@pytest.mark.parametrize(
    "heading",
    [
        "Oznaczenie",
        "Nazione",
        "Видео",
        "기느",
        "工程师",
        "Storing place",
        "Kansas",
        "Stator",
        "Letter",
        "PO",
    ],
)
def test_a_word_that_only_resembles_a_heading_is_none(heading):
    assert concepts_in(heading) == set()


def test_the_words_for_none_state_nothing():
    said = "Nessuna|Brak|Žádné|n.v.t.|Inga|Ingen|Нет|特になし|해당없음|Không có|Tidak ada"
    assert [text for text in said.split("|") if is_stated(text)] == []
    assert is_stated("Brak soli")
