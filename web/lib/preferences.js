// What the browser keeps between visits. Privacy settings can forbid storage; the page then forgets.

/**
 * @param {string} key
 * @returns {any} null where nothing readable is stored
 */
export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(`burin.${key}`) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 */
export function remember(key, value) {
  try {
    localStorage.setItem(`burin.${key}`, JSON.stringify(value));
  } catch {
    // A lost preference is not worth a message.
  }
}

/** @param {string} key */
export function forget(key) {
  try {
    localStorage.removeItem(`burin.${key}`);
  } catch {
    // Then nothing was stored either.
  }
}
