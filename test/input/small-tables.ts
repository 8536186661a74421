export const LIST = [
  ["from", "to", "n"],
  ["Åre", "07", 1.234],
  ["07", "Åre", 567],
  ["07", 'A & "B"', 0.5],
];
export const LINKS = { "Åre>07": 1.234, "07>Åre": 567, '07>A & "B"': 0.5 };
export const OTHER = [
  ["from", "to"],
  ["x", "y"],
  ["y", "z"],
];
export const RATES = [
  ["node", "curing_rate"],
  ["07", 2],
  ["Åre", 1],
  ['A & "B"', 3],
];
export const day = (k) => new Date(Date.UTC(2025, 2, k));
