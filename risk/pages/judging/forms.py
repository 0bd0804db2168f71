from django import forms
from django.utils.translation import gettext_lazy as _

from risk.judging.models import Ask, Round


class NewRoundForm(forms.Form):
    asks = forms.MultipleChoiceField(
        label=_("What the experts give"),
        widget=forms.CheckboxSelectMultiple,
        choices=[
            (Ask.RATINGS, _("Ratings")),
            (Ask.PRIORITIES, _("An overall high, medium or low for each chain (for rough sets)")),
            (Ask.ORDERINGS, _("An order of a shortlist of 2 to 50 chains (for the fuzzy methods)")),
            (Ask.WEIGHTS, _("An order of the criteria (for weights)")),
            (
                Ask.INTERACTIONS,
                _("How the criteria influence each other (for the graph permanent)"),
            ),
        ],
    )
    severity = forms.ChoiceField(
        label=_("Severity is rated"),
        required=False,
        widget=forms.RadioSelect,
        initial=Round.Severity.BY_EFFECT,
        choices=[
            (Round.Severity.BY_EFFECT, _("Once for each effect; a chain takes that of its worst")),
            (Round.Severity.BY_CHAIN, _("For each chain on its own")),
        ],
    )
    kind = forms.ChoiceField(
        label=_("Kind of round"),
        widget=forms.RadioSelect,
        choices=[
            (Round.Kind.FOLLOW_UP, _("Follow-up: whoever stays silent keeps their earlier answer")),
            (Round.Kind.AFTER_ACTION, _("After action: only the new answers count")),
            (Round.Kind.INITIAL, _("Initial: start afresh; only the new answers count")),
        ],
    )
    chains = forms.CharField(
        label=_("Only these chains"),
        required=False,
        help_text=_("Codes with commas between them, or tick chains below. Empty means all."),
    )

    def clean_severity(self) -> str:
        return self.cleaned_data["severity"] or Round.Severity.BY_CHAIN.value

    def clean_chains(self) -> list[str] | None:
        codes = [code.strip() for code in self.cleaned_data["chains"].split(",")]
        # Ticked ones come apart from the text, since a code may hold a comma.
        ticked = self.data.getlist("chain")  # type: ignore[attr-defined]
        return [code for code in [*codes, *ticked] if code] or None
