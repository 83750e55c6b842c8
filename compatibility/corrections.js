// Every way in which today's answers may differ from the released ones, apart from added members.
// List only the correction of a wrong answer: anything else is a break, and is mended in the product.
//
// A correction has its `why`, and `changes` in the words that the check prints:
//   question  the name of one question, or a list of names
//   at        the place in the answer; `[]` stands for any index
//   was, now  the released value and today's; a RegExp must match the whole of a text
//   run       only if it holds for one run alone, such as "PostgreSQL"
export const CORRECTIONS = [];
