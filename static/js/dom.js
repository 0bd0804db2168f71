export const byId = (id) => document.getElementById(id);

/** Children that are strings become text nodes, so users' text is never read as markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Fills the %(name)s places of a translated text. */
export const fill = (text, values) => interpolate(text, values, true);

export function showStatus(kind, ...content) {
  byId("status").className = kind;
  byId("status").replaceChildren(...content);
}

/** Resolves to the key of the button pressed, or to "" for Escape. The first is the default. */
export function ask(title, content, buttons) {
  const choices = Object.entries(buttons).map(([value, label], position) =>
    element("button", { value, className: position ? "" : "primary" }, label),
  );
  const actions = element("p", { className: "actions" }, ...choices);
  const form = element("form", { method: "dialog" }, element("h2", {}, title), ...content, actions);
  const dialog = element("dialog", { ariaLabel: title }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

export async function confirmed(title, question, yes) {
  const buttons = { yes, no: gettext("Cancel") };
  return (await ask(title, [element("p", {}, question)], buttons)) === "yes";
}

export function field(label, control) {
  control.id = "dialog-field";
  const caption = element("label", { htmlFor: control.id }, label);
  return element("div", { className: "field" }, caption, control);
}
