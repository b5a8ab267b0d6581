// Light and dark. The colours are in the style sheet, from where the canvases read them.

/** @type {Map<string, string>} */
const colours = new Map();
const system = matchMedia("(prefers-color-scheme: dark)");

/** @param {string} name */
export function colour(name) {
  const value = colours.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  colours.set(name, value);
  return value;
}

/** @param {number} layer */
export const layerHue = (layer) => `layer-${layer % 6}`;

/**
 * Nothing where the browser blocks site data or has no room: a pick then lasts as long as the page.
 * @template T
 * @param {(storage: Storage) => T} use
 */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

/**
 * Follows the system's theme until the user picks one.
 * @param {() => void} changed
 * @returns {() => void} Switches to the other theme.
 */
export function followTheme(changed) {
  const root = document.documentElement;
  let picked = withStorage((storage) => storage.getItem("theme"));
  const apply = () => {
    root.dataset.theme = picked ?? (system.matches ? "dark" : "light");
    colours.clear();
    changed();
  };
  system.addEventListener("change", apply);
  apply();
  return () => {
    const other = root.dataset.theme === "dark" ? "light" : "dark";
    picked = other;
    withStorage((storage) => storage.setItem("theme", other));
    apply();
  };
}
