import { useLayoutEffect, useRef } from "react";

/** Tells `listener` of each new value before the browser paints, so that a form never acts on an older one. */
export function useReport<Value>(value: Value, listener: (value: Value) => void): void {
  const latest = useRef(listener);
  useLayoutEffect(() => {
    latest.current = listener;
  });
  useLayoutEffect(() => {
    latest.current(value);
  }, [value]);
}
