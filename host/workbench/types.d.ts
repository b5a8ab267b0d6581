// What the server sends. Positions are in cells, whose centres have whole coordinates, or on a real
// board in millimetres. `units.js` converts them, and adds the fields that are marked as the page's.

export type Point = [number, number];
export type Cell = [number, number, number];
/** x0, y0, x1, y1. */
export type Box = [number, number, number, number];
/** A pin through all layers has no third number. */
export type Pin = Point | Cell;

/** A polygon if `filled`, or else a line; either way grown by half of `width`. */
export interface Shape { layer: number | null; points: Point[]; width: number; filled: boolean }

export interface Problem {
  name: string;
  extent: Box;
  /** The page's: width, height and layers. */
  size: Cell;
  layers: string[];
  /** Corner to corner, on the layers between. */
  blocks: [Cell, Cell][];
  nets: string[];
  /** By net. */
  pins: Pin[][];
  /** The mapping that the machine view starts with. */
  mapping: string;
  board: Board | null;
}

export interface Board {
  y_down: boolean;
  /** The diameter of each kind of via. */
  padstacks: number[];
  planes: Shape[];
  outline: Shape[];
  keepouts: Shape[];
  pads: { name: string; net: number | null; shapes: Shape[] }[];
}

export interface Lobby {
  problem: Problem | null;
  /** Empty if the server was started on a file, and opens no other. */
  examples: { name: string; title: string; about: string }[];
}

export interface Wiring {
  /** On a real board, the page's. */
  paths: Cell[][];
  tracks?: Shape[];
  vias?: { at: Point; padstack: number }[];
  /** The page's: those tracks and vias, which are drawn in place of the paths. */
  copper?: Shape[];
}

export interface NetState extends Wiring { open: boolean; locked: boolean; air: Pin[][] }

export interface State {
  nets: NetState[];
  measure: string;
  undo: string | null;
  redo: string | null;
}

export interface Pulse {
  /** Changes when another problem is opened, or the server is started again. */
  problem: string;
  revision: number;
  unsaved: boolean;
  busy: { what: string; done: number; total: number } | null;
}

/** Where the cells of a wave lie. A layer that only shows room for vias is `null`. */
export interface Grid { size: Point; origin: Point; step: Point; layers: (number | null)[] }

export interface Score { n: number; l: number; p: number }
export interface Wire { net: string; source: Score; target: Score; note: string; locked: boolean }

export interface Cut {
  title: string;
  summary: string[];
  pins: { source: Pin[]; target: Pin[] };
  separators: { source: Pin[]; target: Pin[] };
  wires: Wire[];
  fixed: { cells: Pin[] } | null;
}

export interface Plan {
  rip: string[];
  verified: boolean;
  title: string;
  effect: string;
  wiring?: (Wiring & { name: string })[];
}

export interface Explanation {
  reachable: boolean;
  summary: string[];
  cuts: Cut[];
  plans?: Plan[];
  verdict?: string;
  /** Runs of free cells, each as x0, x1, y, layer. There is one target for each cut. */
  regions?: { grid: Grid; source: number[]; targets: number[][] };
}

export interface SetScore { text: string; plan: Plan | null }

export interface Generation {
  /** x, y, layer of each cell of the front. */
  cells: number[];
  /** PE and its front cells, for each PE that has any. */
  load: number[];
  /** Sender, receiver and bytes, for each link that was used. */
  bytes: number[];
  multiplicity: number;
  utilization: number;
  time_s: number;
}

export interface Wave {
  title: string;
  mapping: string;
  pes: number;
  columns: number;
  /** Two PEs, and the step in x and y that leads from a cell of the first to one of the second. */
  links: [number, number, number, number][];
  /** The PE of each position, row by row. */
  owners: number[];
  generations: Generation[];
  grid: Grid;
  path: Pin[];
  multiplicity_mean: number;
  link_bytes: number;
  utilization: number;
  time_s: number;
}

export type Command =
  | { command: "walls" | "explain"; net: string }
  | { command: "score"; net: string; wires: string[] }
  | { command: "fix"; net: string; moving?: string[] }
  | { command: "route"; net: string; through?: Pin[] }
  | { command: "rip" | "lock" | "unlock"; nets: string[] }
  | { command: "lee" | "auto" | "undo" | "redo" };
