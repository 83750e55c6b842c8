export const codesOf = (problems) => problems.map(({ code }) => code);

/** The codes of a result's problems. */
export const codes = ({ problems }) => codesOf(problems);

/** The problems that a call is refused with. */
export async function refusal(call) {
  const thrown = await call.then(
    () => new Error('It was not refused.'),
    (reason) => reason,
  );
  if (!thrown.problems) throw thrown;
  return thrown.problems;
}

export const refusalCodes = async (call) => codesOf(await refusal(call));
