import type { Describe, RdfTerm } from '../terms.js';

/** An answer that took fewer triples than this is cheaper to work out again than to keep. */
const COSTLY = 32;

/**
 * Caches the costly results of a function of a node, for as long as the graph lives. An object with many
 * events is looked up for each of them, and reading it every time would take quadratic time. `answerFor` may put
 * what it learns of other nodes into `byProducts`.
 */
export function cachedByNode<Answer>(
  answerFor: (term: RdfTerm, describe: Describe, byProducts: [RdfTerm, Answer][]) => Answer,
): (term: RdfTerm, describe: Describe) => Answer {
  const graphs = new WeakMap<Describe, Map<RdfTerm, { answer: Answer }>>();
  return (term, describe) => {
    const known = graphs.get(describe)?.get(term);
    if (known) return known.answer;
    let triplesRead = 0;
    const counting: Describe = (subject) => {
      const properties = describe(subject);
      triplesRead += properties.length;
      return properties;
    };
    const byProducts: [RdfTerm, Answer][] = [];
    const answer = answerFor(term, counting, byProducts);
    if (triplesRead >= COSTLY) {
      const answers = graphs.get(describe) ?? new Map<RdfTerm, { answer: Answer }>();
      for (const [other, its] of byProducts) answers.set(other, { answer: its });
      graphs.set(describe, answers.set(term, { answer }));
    }
    return answer;
  };
}
