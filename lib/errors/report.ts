// Tells a user's `onError` of an error that came too late for anyone to catch.

/** Never rejects, because no caller is left to catch the rejection. */
export async function reportLate<Caught, Subject>(
  onError: ((error: Caught, subject: Subject) => unknown) | undefined,
  error: Caught,
  subject: Subject,
): Promise<void> {
  try {
    await (onError ? onError(error, subject) : console.error(error));
  } catch (thrown) {
    console.error(new AggregateError([error, thrown], 'onError failed while reporting an error.'));
  }
}
