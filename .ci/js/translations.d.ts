// Django's catalogue, which every page loads from /translations.js.
declare function gettext(text: string): string;
declare function ngettext(singular: string, plural: string, count: number): string;
