import json
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from risk.actions.as_control import current_control
from risk.actions.models import Action
from risk.actions.shapes import ActionTexts
from risk.common.numbers import figure, plain
from risk.common.pages import DAY, ChangesForm, long_text
from risk.common.stated import is_stated
from risk.ratings.reading import Line
from risk.scales.criteria import Criteria
from risk.studies.models import Member, Study

OWNER_FIELDS = ("status", "evidence", "completed_on")


def possible_owners(study: Study) -> dict[str, str]:
    active = study.members.filter(user__is_active=True).order_by("pk")
    return dict(active.values_list("user__email", "user__name"))


def rating_fields(
    criteria: Criteria, line: Line, label: str, kept: dict[str, Any]
) -> dict[str, forms.Field]:
    """The levels of each rated criterion. `kept` may hold ranges, which must stay on offer."""
    fields: dict[str, forms.Field] = {}
    for criterion in criteria.rated:
        now = line.ratings[criterion.key].value
        choices = [("", _("Stays %s") % figure(now) if now is not None else _("Not rated"))]
        terms = criteria.histories[criterion.scale_key].current.terms
        choices += [(json.dumps(plain(x.value)), f"{plain(x.value)} {x.label}") for x in terms]
        if isinstance(ends := kept.get(criterion.key), list):
            choices.append((json.dumps(ends), "–".join(map(str, ends))))
        fields[f"rating-{criterion.key}"] = forms.ChoiceField(
            label=label % criterion.name.lower(),
            choices=choices,
            required=False,
            initial=json.dumps(kept[criterion.key]) if criterion.key in kept else "",
        )
    return fields


def chosen_ratings(data: dict[str, Any]) -> dict[str, Any]:
    return {name[7:]: json.loads(x) for name, x in data.items() if name.startswith("rating-") and x}


class ActionForm(ChangesForm):
    description = long_text(gettext_lazy("What is to be done"), "")
    kind = forms.ChoiceField(
        label=gettext_lazy("Type"), choices=Action.Kind.choices, initial="prevention"
    )
    owner = forms.ChoiceField(label=gettext_lazy("Owner"), required=False)
    owner_name = forms.CharField(
        label=gettext_lazy("Or someone outside the team"), max_length=200, required=False
    )
    due = forms.DateField(label=gettext_lazy("Due"), required=False, widget=DAY)
    status = forms.ChoiceField(
        label=gettext_lazy("Status"), choices=Action.Status.choices, initial="open"
    )
    completed_on = forms.DateField(
        label=gettext_lazy("Completed on"),
        help_text=gettext_lazy("Today, if left empty."),
        required=False,
        widget=DAY,
    )
    evidence = long_text(
        gettext_lazy("Evidence"), gettext_lazy("What was done, and where the proof is.")
    )

    def __init__(
        self, *args: Any, member: Member, line: Line, action: Action | None, **kwargs: Any
    ) -> None:
        initial = {}
        if action:
            initial = {name: getattr(action, name) for name in self.base_fields if name != "owner"}
            initial |= {"owner": action.owner.email, "owner_name": ""} if action.owner else {}
        super().__init__(*args, **kwargs)
        self.initial = initial
        self.action, study = action, member.study
        team = possible_owners(study)
        if action and action.owner:
            team.setdefault(action.owner.email, _("%s (no longer a member)") % action.owner_name)
        self.fields["owner"].choices = [("", _("Nobody in the team")), *team.items()]  # type: ignore[attr-defined]
        self.fields["description"].required = action is None or bool(action.description)
        self.fields |= rating_fields(
            Criteria(study), line, _("Expected %s"), action.expected if action else {}
        )
        self.fields["evidence"] = self.fields.pop("evidence")
        for name in list(self.fields):
            if (name in OWNER_FIELDS and action is None) or not (
                member.contributes or name in OWNER_FIELDS
            ):
                del self.fields[name]
        self.track_changes()

    def request(self) -> dict[str, Any]:
        data = self.cleaned_data
        names = set(data) if self.action is None else set(self.changed_data)
        body = {name: data[name] for name in names if not name.startswith(("rating-", "owner"))}
        if data.get("owner") and data.get("owner_name"):
            # Of the two, the one that was just filled in is meant.
            data["owner_name" if "owner" in names else "owner"] = ""
        if names & {"owner", "owner_name"}:
            body |= {"owner": data["owner"] or None, "owner_name": data["owner_name"]}
        if ratings := {name: data[name] for name in names if name.startswith("rating-")}:
            # Someone else may have changed the others since this form was shown.
            stored = self.action.expected if self.action else {}
            kept = {key: x for key, x in stored.items() if f"rating-{key}" not in ratings}
            body["expected"] = kept | chosen_ratings(ratings)
        return body | ({"base": self.seen(ActionTexts.model_fields)} if self.action else {})


class AsControlForm(ChangesForm):
    text = long_text(
        gettext_lazy("The control"), gettext_lazy("Word it as what is in place from now on.")
    )
    replace = forms.ChoiceField(
        label=gettext_lazy("The present control"),
        choices=[("no", gettext_lazy("Stays beside it")), ("yes", gettext_lazy("Is replaced"))],
        required=False,
        initial="no",
        widget=forms.RadioSelect,
    )
    base = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)

    def __init__(self, *args: Any, action: Action, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = {"text": action.description, "base": current_control(action)}
        self.fields["text"].required = True
        if not is_stated(current_control(action)):
            del self.fields["replace"]

    def clean_replace(self) -> bool:
        return bool(self.cleaned_data["replace"] == "yes")

    def add_error(self, field: str | None, error: Any) -> None:
        super().add_error(None if field == "base" else field, error)

    def start_from_present(self, name: str) -> None:
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["base"] = self.initial["base"]


class AchievedForm(ChangesForm):
    def __init__(self, *args: Any, criteria: Criteria, line: Line, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.code = line.chain.code
        self.fields = rating_fields(criteria, line, _("Achieved %s"), {})
        self.now = {key: state.value for key, state in line.ratings.items()}
        for each in criteria.rated:
            self.fields[f"seen-{each.key}"] = forms.FloatField(
                widget=forms.HiddenInput, required=False, initial=self.now[each.key]
            )
        self.fields["reason"] = long_text(
            _("Reason"), _("An auditor will ask for one if severity goes down.")
        )

    def clean(self) -> None:
        if not chosen_ratings(self.cleaned_data):
            raise forms.ValidationError(
                _("Choose at least one rating, even if it is the same as before.")
            )

    def request(self) -> list[dict[str, Any]]:
        return [
            {
                "chain": self.code,
                "criterion": key,
                "value": value,
                "reason": self.cleaned_data["reason"],
            }
            | ({"base": self.cleaned_data[f"seen-{key}"]} if f"seen-{key}" in self.data else {})
            for key, value in chosen_ratings(self.cleaned_data).items()
        ]

    def start_from_present(self, name: str) -> None:
        self.data = self.data.copy()  # type: ignore[attr-defined]
        for key, value in self.now.items():
            self.data[f"seen-{key}"] = value
