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
 * Follows the system's theme until the user picks one.
 * @param {() => void} changed
 * @returns {() => void} Switches to the other theme.
 */
export function followTheme(changed) {
  const root = document.documentElement;
  const apply = () => {
    root.dataset.theme = localStorage.getItem("theme") ?? (system.matches ? "dark" : "light");
    colours.clear();
    changed();
  };
  system.addEventListener("change", apply);
  apply();
  return () => {
    localStorage.setItem("theme", root.dataset.theme === "dark" ? "light" : "dark");
    apply();
  };
}
