from django import forms
from django.utils.translation import gettext_lazy as _

from risk.judging.models import Round


class NewRoundForm(forms.Form):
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
        help_text=_("Codes with commas between them. Leave it empty to rate all chains."),
    )

    def clean_chains(self) -> list[str] | None:
        codes = [code.strip() for code in self.cleaned_data["chains"].split(",")]
        return [code for code in codes if code] or None
