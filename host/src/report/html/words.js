// Figures as the page writes them.

const number = (value) => String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** A share of packets, which reads as all or none only if it is. */
function percent(share) {
  if (share === 0 || share === 1) return `${100 * share}%`;
  return share < 0.001 ? "<0.1%" : share > 0.999 ? ">99.9%" : `${(100 * share).toFixed(1)}%`;
}
