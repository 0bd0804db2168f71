"""The pages save nothing that has not been answered, also where a worker imports the file."""

from django.core.files.uploadedfile import SimpleUploadedFile

from risk.exchange import import_jobs
from risk.models import ImportJob
from tests.merging.files import Export


def handed_to_a_worker(lead, preview, shown):
    lead.submit(preview, {"shown": shown})
    import_jobs.execute(ImportJob.objects.get().pk)
    return ImportJob.objects.get()


def test_a_background_import_needs_and_follows_the_answers(cast):
    lead = cast.lead
    file = Export(lead).put("1", cause="<b>Theirs</b>")
    lead.edit("1", cause="Ours")
    preview = lead.submit("import/", {"file": SimpleUploadedFile("back.csv", file.saved())}).url
    assert "&lt;b&gt;Theirs" in lead.page(preview)
    job = handed_to_a_worker(lead, preview, "")
    assert (job.problems[0]["code"], lead.chain("1")["cause"]) == ("conflict", "Ours")
    [conflict] = file.back("?dry_run=true")["conflicts"]
    job = handed_to_a_worker(lead, preview, f"take-{conflict['id']}=theirs")
    assert (job.status, lead.chain("1")["cause"]) == ("done", "<b>Theirs</b>")


def test_the_preview_warns_of_an_export_that_has_lost_its_mark(cast):
    file = Export(cast.lead).put("1", cause="Theirs")
    warned = []
    for rows in (file.rows, [row[:-1] for row in file.rows]):
        file.rows = rows
        upload = SimpleUploadedFile("back.csv", file.saved())
        preview = cast.lead.submit("import/", {"file": upload}).url
        warned.append("cannot be merged" in cast.lead.page(preview))
    assert warned == [False, True]
