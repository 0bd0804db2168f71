from risk.controls.plan import FlowStep, PlanLine
from risk.controls.shapes import STAGES
from risk.files.workbooks.title_block import TitleBlock
from risk.files.workbooks.workbook import A3, Book

PLAN = {
    "Process number": 9, "Process name": 18, "Machine or tool": 16, "Product characteristic": 18,
    "Process characteristic": 18, "Special class": 8, "Specification": 18,
    "Measurement technique": 18, "Sample size": 9, "Frequency": 12, "Control method": 30,
    "Reaction plan": 24, "Owner of the reaction": 14, "FMEA chain": 8,
}  # fmt: skip
FLOW = {
    "Process number": 9, "Process step": 24, "Function": 24, "Requirement": 24,
    "Machines and tools": 20, "Characteristics": 24, "Special classes": 10, "Controls": 40,
}  # fmt: skip


def plan_workbook(title: TitleBlock, lines: list[PlanLine], steps: list[FlowStep]) -> bytes:
    book = Book(title.header.name)
    page = book.add_sheet("Control plan", list(PLAN.values()), A3)
    stage = STAGES.get(title.header.plan_stage)
    title.add_to(page, "Control plan")
    if stage:
        page.add_fields([("Stage", str(stage))], "band")
    page.add_headings(list(PLAN), frozen=2)
    for line in lines:
        x = line.details
        what = [line.machine, x.product_characteristic, x.process_characteristic]
        how = [x.specification, x.measurement, x.sample_size, x.frequency, line.control_method]
        reaction = [x.reaction_plan, x.reaction_owner, ", ".join(y.code for y in line.chains)]
        texts = [line.number, line.process, *what, line.special_class, *how, *reaction]
        page.add_row([_fitted(text, "the worksheet") for text in texts])
    page = book.add_sheet("Process flow", list(FLOW.values()), A3)
    title.add_to(page, "Process flow")
    page.add_headings(list(FLOW), frozen=2)
    for step in steps:
        lists = (step.machines, step.characteristics, step.classes, step.controls)
        named = [step.number, "› " * step.depth + step.name, step.function, step.requirement]
        page.add_row([*named, *map(_in_one_cell, lists)])
    return book.content()


def _in_one_cell(texts: list[str]) -> str:
    return _fitted("\n".join(texts), "the control plan")


def _fitted(text: str, whole: str) -> str:
    """Excel holds 32,767 characters in a cell."""
    return text if len(text) < 32_000 else f"{text[:32_000]}… ({whole} has the rest)"
