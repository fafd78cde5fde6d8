/** The mark is the joint: a tenon seated in its mortise. */
export function Brand() {
  return (
    <a className="brand" href="#/">
      <svg viewBox="0 0 32 32" aria-hidden="true">
        <path className="brand-mortise" d="M6 4h11v7h-7v10h7v7H6a4 4 0 0 1-4-4V8a4 4 0 0 1 4-4z" />
        <path className="brand-tenon" d="M19 4h7a4 4 0 0 1 4 4v16a4 4 0 0 1-4 4h-7v-9h-7v-6h7z" />
      </svg>
      Mortise
    </a>
  );
}
