const number = (value) => value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 1 : 0 });

/** Prints one figure as a row of a Markdown table. */
export function figure(name, value, unit, against = '') {
  console.log(`| ${name} | ${number(value)} ${unit} | ${against} |`);
}

export function share(value, floor, floorName = 'the floor') {
  return `${Math.round((100 * value) / floor)}% of ${floorName} (${number(floor)})`;
}

export function multiple(value, base, baseName) {
  return `${(value / base).toFixed(1)} times ${baseName} (${number(base)})`;
}
