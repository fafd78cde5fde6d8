import { InvalidArgumentError } from "../../errors/base.js";
import { baseField, type Numeric, readElement } from "./field.js";

/** `[x, y, 1]`. */
export type SnarkjsG1 = readonly Numeric[];
/** `[x, y, [1, 0]]`, where each coordinate has its real part first. */
export type SnarkjsG2 = readonly (readonly Numeric[])[];

export type G1Point = { x: bigint; y: bigint };
/** Each coordinate has its imaginary part first, as the pairing precompile takes it. */
export type G2Point = { x: readonly [bigint, bigint]; y: readonly [bigint, bigint] };

export function readG1(argument: string, point: SnarkjsG1): G1Point {
  if (!Array.isArray(point) || point.length !== 3 || String(point[2]) !== "1") {
    throw new InvalidArgumentError(argument, 'must be a finite point as snarkjs writes it: [x, y, "1"].');
  }
  return { x: readElement(argument, point[0], baseField), y: readElement(argument, point[1], baseField) };
}

export function readG2(argument: string, point: SnarkjsG2): G2Point {
  const isPair = (part: unknown) => Array.isArray(part) && part.length === 2;
  if (!Array.isArray(point) || point.length !== 3 || !point.every(isPair) || String(point[2]) !== "1,0") {
    throw new InvalidArgumentError(
      argument,
      'must be a finite point as snarkjs writes it: [[x0, x1], [y0, y1], ["1", "0"]].',
    );
  }
  const swap = ([real, imaginary]: readonly Numeric[]) =>
    [readElement(argument, imaginary, baseField), readElement(argument, real, baseField)] as const;
  return { x: swap(point[0]), y: swap(point[1]) };
}
