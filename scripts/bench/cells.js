// A row is a function that measures, and gives its target, its figures and whether the target is met.

export function ratioCells(limit, peer, own, other) {
  const measured = `${(own / other).toFixed(2)} (${own.toFixed(2)} s against ${other.toFixed(2)} s)`;
  return [`${limit} of ${peer}`, measured, own / other <= limit];
}

export function memoryCells(limit, megabytes, remark) {
  return [`${limit} MB`, `${megabytes.toFixed(0)} MB${remark ? ` (${remark})` : ""}`, megabytes <= limit];
}
