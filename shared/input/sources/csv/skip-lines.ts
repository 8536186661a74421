const [LF, CR] = [10, 13];

/** The text after that many lines. They need be no CSV, so their quotes do not count. */
export async function* afterLines(text: AsyncGenerator<Buffer, void>, lines: number): AsyncGenerator<Buffer, void> {
  let [left, before] = [lines, 0];
  for await (const chunk of text) {
    let at = 0;
    // The LF of a CRLF belongs to the line that its CR ended.
    for (; at < chunk.length && (left > 0 || (before === CR && chunk[at] === LF)); before = chunk[at++]) {
      if (chunk[at] === CR || (chunk[at] === LF && before !== CR)) left--;
    }
    if (at === chunk.length) continue;
    before = 0;
    yield chunk.subarray(at);
  }
}
