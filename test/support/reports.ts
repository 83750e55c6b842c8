/** An event as its object, type, outcome and outcome notes. */
export function gist({ objects, type, outcomes: [{ value, details = [] }] }) {
  return [objects?.[0].value, type, value, ...details.map(({ text }) => text)];
}
