// Lengths as people type them, and as the command's --width takes them.

/** @type {[RegExp, number][]} */
const MM_PER_UNIT = [
  [/^(mm|millimet(re|er)s?)$/, 1],
  [/^(cm|centimet(re|er)s?)$/, 10],
  [/^(m|met(re|er)s?)$/, 1000],
  [/^km$/, 1e6],
  [/^(in|inch|inches|")$/, 25.4],
  [/^(ft|foot|feet|')$/, 304.8],
];

/**
 * Millimetres from `90`, `12,5 cm`, `1 1/2"` or `171'-9"`, or NaN.
 * @param {string} typed
 */
export function parseLength(typed, mmPerBareUnit = 1) {
  const text = plain(typed);
  const both = text.match(/^(\d+) ?(?:'|ft)[ -]*(\d[\d .,/-]*?) ?(?:"|in)?$/);
  const [, number = "", unit] = text.match(/^(.*?) ?([a-z]*|"|')$/) ?? [];
  const perUnit = unit ? MM_PER_UNIT.find(([name]) => name.test(unit))?.[1] : mmPerBareUnit;
  const mm = both
    ? (12 * Number(both[1]) + parseNumber(both[2])) * 25.4
    : parseNumber(number) * (perUnit ?? NaN);
  return mm > 0 && Number.isFinite(mm) ? mm : NaN;
}

/** @param {number} scale real length over length on paper */
export const scaleName = (scale) =>
  scale >= 1 ? `1:${+scale.toPrecision(4)}` : `${+(1 / scale).toPrecision(4)}:1`;

/** @param {string} text */
function parseNumber(text) {
  if (/^[1-9]\d{0,2},\d{3}$/.test(text)) return NaN; // thousands or decimals?
  const fraction = text.match(/^(?:(\d+)[ -])?(\d+)\/([1-9]\d*)$/);
  if (fraction) return Number(fraction[1] ?? 0) + Number(fraction[2]) / Number(fraction[3]);
  const isDecimal = /^(\d+|[1-9]\d{0,2}( \d{3})+)?([.,]\d+)?$/.test(text);
  return isDecimal ? parseFloat(text.replaceAll(" ", "").replace(",", ".")) : NaN;
}

/** @param {string} text */
const plain = (text) =>
  text
    .replace(/(?=[¼½¾⅛⅜⅝⅞])/g, " ")
    .normalize("NFKC")
    .replace(/[’′]/g, "'")
    .replace(/”|''/g, '"')
    .replaceAll("⁄", "/")
    .replaceAll("–", "-")
    .replace(/\s+/g, " ")
    .trim()
    .toLowerCase();
