/**
 * Reads ABI-encoded values from hex digits without copying them. viem's decoder copies each `bytes`, so calldata whose
 * offsets all point at one long value would make it allocate a thousand times its size.
 */
export class AbiReader {
  /** @param digits In lower case, without `0x`. */
  constructor(readonly digits: string) {}

  /** Throws if the bytes are not all there. */
  slice(start: number, end = this.digits.length / 2): AbiReader {
    if (start > end || end * 2 > this.digits.length) throw new RangeError("The data ends too soon.");
    return new AbiReader(this.digits.slice(start * 2, end * 2));
  }

  word(index: number): bigint {
    return BigInt(`0x${this.slice(index * 32, index * 32 + 32).digits}`);
  }

  address(index: number): string {
    return `0x${this.slice(index * 32 + 12, index * 32 + 32).digits}`;
  }

  /** What the offset in this word points at. */
  follow(index: number): AbiReader {
    return this.slice(Number(this.word(index)));
  }

  bytes(index: number): AbiReader {
    const value = this.follow(index);
    return value.slice(32, 32 + Number(value.word(0)));
  }

  array(index: number): { length: number; items: AbiReader } {
    const value = this.follow(index);
    return { length: Number(value.word(0)), items: value.slice(32) };
  }
}
