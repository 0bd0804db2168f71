// @ts-check
// Changes an element to match a fresh copy. What stays keeps its focus and its scroll position.

/** @param {Node} node */
const keyOf = (node) => (node instanceof Element ? `${node.nodeName}#${node.id}` : node.nodeName);

/** @param {Node} shown @param {Node} fresh */
export function morph(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  if (!(shown instanceof Element && fresh instanceof Element)) {
    shown.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of shown.getAttributeNames()) if (!fresh.hasAttribute(name)) shown.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);

  const unmatched = [...shown.childNodes];
  for (const child of [...fresh.childNodes]) {
    // Only an id is worth passing other children by. Nothing is moved, since that ends its focus.
    const hasId = child instanceof Element && child.id;
    const at = (hasId ? unmatched : unmatched.slice(0, 1)).findIndex((each) => keyOf(each) === keyOf(child));
    if (at < 0) {
      shown.insertBefore(child, unmatched[0] ?? null);
    } else {
      for (const passed of unmatched.splice(0, at)) passed.remove();
      morph(/** @type {Node} */ (unmatched.shift()), child);
    }
  }
  for (const left of unmatched) left.remove();
}
