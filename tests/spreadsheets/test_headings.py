"""Finding the sheet, the headings and the columns. All data is invented."""

import pytest

from risk.common.errors import InvalidError
from tests.support.sheets import delimited, doubts, ratings, read, roles, table, xlsx

BODY = table("""
Press | Crack | Leak  | 8 | Worn die | 3 | 2 | 48
Press | Burr  | Cut   | 4 | Dull die | 6 | 5 | 120
Weld  | Pore  | Break | 9 | Wet gas  | 2 | 7 | 126
""")
RATINGS = [(8, 3, 2), (4, 6, 5), (9, 2, 7)]
LANGUAGES = {
    "utf-8": "Process step|Potential failure mode|Effect(s) of failure|Severity|Cause|Prob|Det.|RPN",
    "cp1252 de": "Prozessschritt|Fehlerart|Fehlerfolge|Bedeutung|Ursache|"
    "Auftretenswahrscheinlichkeit|Entdeckungswahrscheinlichkeit|RPZ",
    "cp1252 de letters": "Arbeitsgang|Möglicher Fehler|Folge|B|Ursache|A|E|RPZ",
    "cp1254": "Süreç|OLASI HATA TÜRÜ|Hatanın etkileri|ŞİDDET|Hata nedeni|OLASILIK|Keşfedilebilirlik|RÖS",
    "cp1254 letters": "İşlem|Hata türü|Etkisi|A|Nedeni|O|S|RÖS",
    "cp1254 other letters": "Faaliyet|Tehlike|Etki|Ş|Sebep|O|T|Risk skoru",
    "cp1252 fr": "Opération|Mode de défaillance|Effet|Gravité|Cause|Fréquence|Non-détection|IPR",
    "cp1252 fr letters": "Étape|Défaillance|Effets|G|Causes|F|D|C",
    "cp1252 es": "Proceso|Modo de fallo|Efecto|Gravedad|Causa|Ocurrencia|Detección|NPR",
    "cp1252 pt": "Etapa|Modo de falha|Efeito|Severidade|Causa|Ocorrência|Detecção|NPR",
    "gb18030": "过程步骤|潜在失效模式|潜在失效后果|严重度|失效起因|频度|探测度|风险顺序数",
    "cp950": "製程|潛在失效模式|潛在失效效應|嚴重度|失效原因|發生度|偵測度|風險優先數",
    "utf-8 bilingual": "工序¶Process|失效模式¶Failure mode|后果¶Effect|严重度¶S|原因¶Cause|频度¶O|探测度¶D|RPN",
    "utf-8 wide": "Ｓｔｅｐ|Fail\u200bure mode|Ｅｆｆｅｃｔ|Ｓ|Ca\u200buse|Ｏ|Ｄ\u200b|ＲＰＮ",
    "utf-8 misspelt": "Process|Failiure|Efect|Sevirity|Casue|Occurance|Dectection|RPN",
    "utf-8 together": "PROCESSSTEP|FAILUREMODE|FailureEffect|s|failure_cause|o|d|rpn",
    "utf-8 stacked": "1 - Step|2 - Failure|3 - Effect|4 -¶S¶e¶v|5 - Cause|6 - O¶c¶c|7 - D¶e¶t|R¶P¶N",
}


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("with_rpn", [True, False])
def test_headings_are_known_in_each_language_and_its_code_page(language, with_rpn):
    rows = [row[: 7 + with_rpn] for row in [*table(LANGUAGES[language]), *BODY]]
    reading = read(delimited(rows).encode(language.split()[0]))
    assert roles(reading) == "process failure_mode effect S cause O D" + " rpn" * with_rpn
    assert ratings(reading) == RATINGS
    assert [x.title for x in reading.layout.columns][1] == " ".join(
        rows[0][1].replace("\u200b", "").split()
    )


SEVERAL_ROWS = table("""
Process FMEA |         |        |   |       |         |   |         |   |     |        |
Customer: Acme |       | FMEA number: | F-7 | |       |   |         |   |     |        |
Step | Failure mode | Effect | Sev | Cause | Current controls | | | | RPN | Action | Action results | | |
     |  |  |  |  | Prevention | Occ | Detection | Det |  |  | S | O | D
     |  |  |  |  |            |     |           |     |  |  | e | c | e
     |  |  |  |  |            |     |           |     |  |  | v | c | t
Press | Crack | Leak | 8 | Worn die | Die life | 3 | Dye test | 2 | 48 | New die | 8 | 1 | 2
""")


@pytest.mark.parametrize(
    "content",
    [
        xlsx(SEVERAL_ROWS, "A1:N1 A3:A6 B3:B6 C3:C6 D3:D6 E3:E6 F3:I3 F4:F6 G4:G6 J3:J6 L3:N3"),
        delimited(SEVERAL_ROWS),
    ],
    ids=["merged", "csv"],
)
def test_a_header_of_several_rows_under_a_title_block(content):
    reading = read(content)
    assert roles(reading) == (
        "process failure_mode effect S cause prevention O detection D rpn action "
        "S_after O_after D_after"
    )
    assert ratings(reading) == [(8, 3, 2)]
    assert reading.contents.chains[0].actions[0].expected == {"S": 8, "O": 1, "D": 2}
    assert (reading.contents.header["customer"], reading.contents.header["number"]) == (
        "Acme",
        "F-7",
    )


def test_the_headings_of_the_aiag_vda_form():
    columns = {
        "1. Process Item System, Subsystem, Part Element or Name of Process": "item",
        "2. Process Step Station No. and Name of Focus Element": "process",
        "3. Process Work Element 4M Type": "element",
        "1. Function of the Process Item": "item_function",
        "2. Function of the Process Step and Product Characteristic": "function",
        "3. Function of the Process Work Element": "element_function",
        "1. Failure Effects (FE) to the Next Higher Level Element": "effect",
        "Severity (S) of FE": "S",
        "2. Failure Mode (FM) of the Focus Element": "failure_mode",
        "3. Failure Cause (FC) of the Work Element": "cause",
        "Current Prevention Control (PC) of FC": "prevention",
        "Occurrence (O) of FC": "O",
        "Current Detection Controls (DC) of FC or FM": "detection",
        "Detection (D) of FC/FM": "D",
        "PFMEA AP": "notes",
        "Special Characteristics": "special_characteristic",
        "Filter Code (Optional)": "notes",
        "Prevention Action": "prevention_action",
        "Detection Action": "detection_action",
        "Responsible Person's Name": "owner",
        "Target Completion Date": "due",
        "Status": "status",
        "Action Taken with Pointer to Evidence": "taken",
        "Completion Date": "completed",
        "Severity (S)": "S_after",
        "Occurrence (O)": "O_after",
        "Detection (D)": "D_after",
        "Remarks": "remarks",
    }
    row = [7 if role[0] in "SOD" else "Some words" for role in columns.values()]
    assert roles(read(xlsx([list(columns), row]))) == " ".join(columns.values())


def test_the_rpn_tells_the_rating_from_a_decoy_and_from_s_times_o():
    reading = read(xlsx(table("""
        Failure | Detection | Severity | Occurrence | Detect rating | Criticality | RPN
        Crack   | 10        | 8        | 3          | 2             | 24          | 48
        Burr    | 1         | 4        | 6          | 5             | 24          | 120
    """)))  # fmt: skip
    assert roles(reading) == "failure_mode notes S O D notes rpn"
    assert reading.contents.chains[0].texts["notes"] == "Detection: 10\nCriticality: 24"


@pytest.mark.parametrize(
    "headings",
    [
        "Initial severity,Initial occurrence,RPN,Severity,Occurrence,RPN",
        "Severity of effect,Occurrence of cause,RPN,Severity (new),Occurrence (new),RPN",
        "S1,O1,R1,S2,O2,R2",
    ],
)
def test_the_first_set_ranks_even_if_only_the_second_fits_its_rpn(headings):
    reading = read(f"Failure,{headings}\nCrack,8,3,42,7,1,7\n")
    assert (ratings(reading), reading.contents.chains[0].actions[0].expected) == (
        [(8, 3)],
        {"S": 7, "O": 1},
    )


def test_two_columns_that_could_be_one_rating_are_named():
    reading = read("Defect,Cause,Severity,Occurrence,Plant severity\nCrack,Worn,8,3,2\n")
    assert roles(reading) == "failure_mode cause S O notes"
    assert doubts(reading) == [("C", "mapping"), ("E", "notes")]


def test_detection_as_both_a_control_and_a_rating():
    reading = read("Failure,Severity,Occurrence,Detection,Detection\nCrack,8,3,Dye test,2\n")
    assert roles(reading) == "failure_mode S O detection D"


@pytest.mark.parametrize("rows", [["8|MAJOR|3|LOW"], ["MAJOR|8|LOW|3"]])
def test_a_word_and_a_number_under_one_heading(rows):
    cells = table("Failure|Severity||Occurrence|\nCrack|" + rows[0])
    for content in (xlsx(cells, "B1:C1 D1:E1"), delimited(cells)):
        assert ratings(read(content)) == [(8, 3)]


def test_one_unknown_heading_is_found_by_the_rpn_and_named():
    reading = read(xlsx([["Step", "Failure", "Effect", "S", "Cause", "O", "Xyz", "RPN"], *BODY]))
    assert (ratings(reading), doubts(reading)) == (RATINGS, [("G", "mapping")])


def test_factors_that_cannot_be_told_apart_are_a_question_that_a_mapping_answers():
    rows = [
        ["Failure", "Cause", "X1", "X2", "X3", "RPN"],
        *([r[1], r[4], r[3], *r[5:]] for r in BODY),
    ]
    with pytest.raises(InvalidError, match="Say which rating it is"):
        read(xlsx(rows)).require_answers()
    answered = read(xlsx(rows), mapping={"C": "O", "X2": "S", "E": "D"})
    assert (ratings(answered)[0], doubts(answered)) == ((3, 8, 2), [])


@pytest.mark.parametrize("mapping", [{"Z": "S"}, {"D": "S", "F": "S"}])
def test_a_mapping_that_cannot_hold_is_refused(mapping):
    with pytest.raises(InvalidError):
        read(xlsx([*table(LANGUAGES["utf-8"]), *BODY]), mapping=mapping)


def test_a_sheet_in_an_unknown_language_is_read_with_its_header_row_and_a_mapping():
    content = xlsx(
        [["Otsikko"], ["Vaihe", "Vika", "Seuraus", "Vakavuus", "Syy", "Esiintyvyys"], *BODY]
    )
    assert doubts(read(content)) == [("", "no_table")]
    mapping = {"B": "failure_mode", "D": "S", "F": "O", "G": "D"}
    assert ratings(read(content, header_row=2, mapping=mapping)) == RATINGS


def test_the_first_rated_sheet_is_taken_and_the_others_are_named():
    headings = table(LANGUAGES["utf-8"])
    sheets = {
        "Cover": [["Our FMEA"]],
        "Blank form": [*headings, ["Press", "Dent", "Noise", "", "Drop"]],
        "Old": [*headings, BODY[2]],
        "Example": [*headings, BODY[2]],
        "Line A": [*headings, BODY[0]],
        "Line B ": [*headings, BODY[1]],
    }
    content = xlsx(sheets, hidden=["Old"])
    reading = read(content)
    assert (reading.sheet.name, doubts(reading)) == ("Line A", [("", "other_sheets")])
    assert "Line B" in reading.doubts[0].message
    assert ratings(read(content, sheet="line b")) == [(4, 6, 5)]
    with pytest.raises(InvalidError, match="The workbook has: Cover, Blank form"):
        read(content, sheet="Line C")


def test_numbers_are_chain_codes_only_if_each_row_has_its_own():
    rows = "No,Step,Failure,S,O\n{},Press,Crack,8,3\n{},Press,Burr,4,6\n{},Weld,Pore,9,2\n"
    coded, stepped = read(rows.format("A1", "A2", "B1")), read(rows.format(10, 10, 20))
    assert [chain.code for chain in coded.contents.chains] == ["A1", "A2", "B1"]
    assert [chain.code for chain in stepped.contents.chains] == ["1", "2", "3"]
    assert [process.name for process in stepped.contents.processes] == ["10 Press", "20 Weld"]


def test_a_table_of_measurements():
    reading = read("Code;Defect type;Cost (EUR);Frequency\nN1;Dent;1.200,50;4\nN2;Burr;0;31\n")
    assert [(x.key, x.unit, x.scale) for x in reading.contents.criteria] == [
        ("cost", "EUR", None),
        ("frequency", "", None),
    ]
    assert (ratings(reading), doubts(reading)) == ([(1200.5, 4), (0, 31)], [("C, D", "measured")])


def test_a_measurement_that_reads_in_two_ways_is_a_question():
    content = "Defect;Cost;Hours\nDent;1.200;4\n"
    assert ("B2", "ambiguous") in [(x.cell, x.code) for x in read(content).doubts if x.blocks]
    assert ratings(read(content, decimal=",")) == [(1200, 4)]
