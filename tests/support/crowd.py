"""Many experts at once, against a server of the test's own."""

import http.client
import json
import threading
import time
import urllib.error
from contextlib import contextmanager

from tests.support.running import Account

# In one process, and with no password to hash.
MAKE_EXPERTS = """
import json
from fmea_site.accounts.models import User
from fmea_site.accounts.services import create_token
users = [User.objects.create(email=f"expert{{n}}@example.test", name=f"Expert {{n}}") for n in range({count})]
print(json.dumps([[user.email, create_token(user, {{"name": "Tests"}})[1]] for user in users]))
"""
MOST_SECONDS = 120


def round_for(installation, lead, experts, chains):
    """The path of a study with an open round, and its experts. All of it is invented."""
    made = installation.run("shell", "-v0", "-c", MAKE_EXPERTS.format(count=experts))
    assert made.returncode == 0, made.stderr
    accounts = [Account(installation, *each) for each in json.loads(made.stdout)]
    study = f"studies/{lead.call('POST', 'studies/', {'name': 'Crowd'})['id']}/"
    rows = [{"failure_mode": f"Mode {n}"} for n in range(chains)]
    lead.call("POST", f"{study}worksheet/rows/", {"rows": rows})
    for account in accounts:
        lead.call("POST", f"{study}members/", {"email": account.email, "role": "expert"})
    lead.call("POST", f"{study}rounds/", {})
    return study, accounts


class Scoring:
    """Each expert rates one cell after another, until stopped, refused or out of cells."""

    def __init__(self, study, chains, pause=0):
        self.study, self.chains, self.pause = study, chains, pause
        self.acknowledged, self.refusals, self.stop = set(), [], threading.Event()

    @contextmanager
    def by(self, accounts):
        threads = [threading.Thread(target=self._score, args=each) for each in enumerate(accounts)]
        for thread in threads:
            thread.start()
        try:
            yield self
        finally:
            self.stop.set()
            for thread in threads:
                thread.join()

    def _score(self, number, account):
        deadline = time.monotonic() + MOST_SECONDS
        for position in range(3 * self.chains):
            if self.stop.wait(self.pause) or time.monotonic() > deadline:
                return
            chain, key = str(position // 3 + 1), "SOD"[position % 3]
            value, reason = (number + position) % 10 + 1, f"{number}:{position}"
            answer = {"chain": chain, "criterion": key, "value": value, "reason": reason}
            try:
                account.call("PUT", f"{self.study}rounds/1/judgements/", [answer])
                self.acknowledged.add((chain, key, value, reason))
            except urllib.error.HTTPError as error:
                self.refusals.append(error.code)
                if error.code == 409:
                    return
            except (OSError, http.client.HTTPException):
                self.refusals.append("unreachable")
                return


def stored_answers(lead, study):
    """Of a closed round."""
    judgements = lead.call("GET", f"{study}export/")["rounds"][-1].get("judgements", [])
    return {(x["chain"], x["criterion"], x["value"], x["reason"]) for x in judgements}
