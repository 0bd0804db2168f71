// @ts-check
// A cause's work element and that element's function are one choice, as "element:function".

/**
 * @param {string | undefined} step
 * @returns {HTMLOptionElement[]} None if the step has no work elements.
 */
export function workElementOptions(step) {
  /** @type {[string, string][]} */
  const choices = JSON.parse(document.getElementById("work-elements")?.textContent ?? "{}")[step ?? ""] ?? [];
  const options = choices.map(([label, value]) => new Option(label.slice(0, 120), value));
  return options.length ? [new Option(gettext("None"), ""), ...options] : [];
}

/** As the API takes it. @param {string} value */
export function workElementLinks(value) {
  const [element, itsFunction] = value.split(":").map(Number);
  return { work_element: element || null, element_function: itsFunction || null };
}
