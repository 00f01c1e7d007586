// Functions on plain values, which need no page.

// Whether two values of JSON are equal, whatever the order of their keys.
export function same(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => same(a[key], b[key]));
}

// Returns a project with only these of its keys. The server fills in the others.
export const part = (project, ...keys) =>
  Object.fromEntries(["format", "version", ...keys].map((key) => [key, project[key]]));

// Returns the project without its joined piece, which is large and which few calls need.
export const light = (project) => ({ ...project, piece: null });

export function least(items, cost) {
  let [best, lowest] = [undefined, Infinity];
  for (const item of items) if (cost(item) < lowest) [best, lowest] = [item, cost(item)];
  return best;
}

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

// Returns a download's name: the title, less what some system forbids in a name, and an ending.
export function fileName(title, ending) {
  const words = title.replace(/[\p{Cc}\p{Bidi_Control}\s<>:"/\\|?*]+/gu, " ");
  const start = [...words.replace(/^[. ]+/, "")].slice(0, 60).join("");
  return `${start.replace(/[. ]+$/, "") || "lace"}${ending}`;
}
