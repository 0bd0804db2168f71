// The pages' scripts use the same REST API as other systems, with the session in place of a token.

const TIMEOUT_MS = 60_000;

export class Refusal extends Error {
  constructor(status, errors) {
    super(errors.map(withoutRow).join(" "));
    this.status = status;
    this.errors = errors;
    this.code = errors[0].code;
  }

  /** Whether the same request may work later. */
  get mayPass() {
    return ["unreachable", "signed_out", "throttled"].includes(this.code) || this.status >= 500;
  }
}

/** The API numbers the rows of a request, which mean nothing to someone looking at a page. */
export function withoutRow({ field, message }) {
  return rowOf({ field }) === null ? message : message.slice(message.indexOf(": ") + 2);
}

export function rowOf({ field }) {
  const row = field.split(".").find((part) => /^\d+$/.test(part));
  return row === undefined ? null : Number(row);
}

const refusal = (status, code, message) => new Refusal(status, [{ field: "", code, message }]);

export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

export async function call(method, url, body) {
  let response, reply;
  try {
    response = await fetch(url, {
      method,
      headers: { "Content-Type": "application/json", "X-CSRFToken": csrfToken() },
      body: body === undefined ? undefined : JSON.stringify(body),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    reply = response.status === 204 ? null : await response.json();
  } catch {
    throw refusal(0, "unreachable", gettext("The server cannot be reached."));
  }
  if (response.ok) return reply;
  if (response.status === 401) {
    throw refusal(401, "signed_out", gettext("You are signed out. Sign in again in another tab."));
  }
  throw reply?.errors
    ? new Refusal(response.status, reply.errors)
    : refusal(response.status, "unreachable", gettext("The server cannot be reached."));
}
