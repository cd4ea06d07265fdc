// An unexpected error in one part of a page costs only that part.

/**
 * Does some work, and reports an error to the console in place of throwing it.
 * @param {() => unknown} work
 */
export function succeeds(work) {
  try {
    work();
    return true;
  } catch (error) {
    reportError(error);
    return false;
  }
}
