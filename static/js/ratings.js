// A rating as text, and back. What is on the scale is for the server to say.

export const ratingText = (value) => (Array.isArray(value) ? value.join("–") : String(value ?? ""));

export function parseRating(text) {
  const number = (part) => Number(part.replace(",", "."));
  // At most two decimals, so that "1,000" is refused and not read as 1.
  const match = text.trim().match(/^(\d+(?:[.,]\d\d?)?)(?:\s*[-–]\s*(\d+(?:[.,]\d\d?)?))?$/);
  if (!match) return text.trim();
  return match[2] ? [number(match[1]), number(match[2])] : number(match[1]);
}
