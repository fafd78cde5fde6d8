export const maxBlocksPerQuery = 1000;
export const maxQueriesPerRun = 100;

/**
 * Asks for `span` blocks, and for half as many each time that fails. Providers limit the range or the size of the answer,
 * each in words of its own, and too large an answer can also look like an outage.
 */
export async function readLogRange<T>(span: number, read: (span: number) => Promise<T>): Promise<T & { span: number }> {
  for (; ; span = Math.ceil(span / 2)) {
    try {
      return { ...(await read(span)), span };
    } catch (error) {
      if (span === 1) throw error;
    }
  }
}
