import { Button, CopyButton, LinkButton } from "../../ui/index.js";

export function BackupCodes({ codes, onDone }: { codes: string[]; onDone: () => void }) {
  const text = codes.join("\n");
  return (
    <>
      <p>
        <strong>Save these backup codes now.</strong> Each signs you in once without your app. They will not be shown
        again.
      </p>
      <ul className="backup-codes well mono" aria-label="Backup codes">
        {codes.map((code) => (
          <li key={code}>{code}</li>
        ))}
      </ul>
      <div className="actions">
        <CopyButton text={text} label="Copy codes" />
        <LinkButton href={`data:text/plain,${encodeURIComponent(text)}`} download="mortise-backup-codes.txt">
          Download
        </LinkButton>
      </div>
      <Button variant="primary" onClick={onDone}>
        I have saved them
      </Button>
    </>
  );
}
