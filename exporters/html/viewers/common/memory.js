// Settings that outlast a reload. Where a browser refuses storage, they are simply not kept.

/**
 * @template Value
 * @param {string} name
 * @param {Value} fallback
 * @returns {Value}
 */
export function recall(name, fallback) {
  try {
    return JSON.parse(localStorage.getItem(`unscan 1 ${name}`) ?? "null") ?? fallback;
  } catch {
    return fallback;
  }
}

/**
 * @param {string} name
 * @param {unknown} value
 */
export function remember(name, value) {
  try {
    localStorage.setItem(`unscan 1 ${name}`, JSON.stringify(value));
  } catch {}
}
