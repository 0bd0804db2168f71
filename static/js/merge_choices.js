// @ts-check
// The preview must show what the choices lead to before it can be confirmed.

const form = /** @type {HTMLFormElement} */ (document.getElementById("merging"));

function holdBack() {
  const confirming = document.querySelector("#confirm button");
  if (confirming instanceof HTMLButtonElement) confirming.disabled = true;
}

/** @param {string} side */
function chooseAll(side) {
  for (const input of form.querySelectorAll("input")) {
    if (input.type === "radio" && input.value === side) input.checked = true;
  }
  const rest = form.querySelector("select");
  if (rest) rest.value = side;
  form.requestSubmit();
}

form.addEventListener("change", holdBack);
for (const button of form.querySelectorAll("button")) {
  const side = button.dataset.all;
  if (side) button.addEventListener("click", () => chooseAll(side));
}
// The controls work before this script has arrived.
if ([...form.querySelectorAll("input")].some((input) => input.checked !== input.defaultChecked)) holdBack();
