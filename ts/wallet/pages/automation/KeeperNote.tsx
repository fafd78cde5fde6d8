import { type UseKeeperJobParameters, useKeeperJob } from "../../../react/index.js";
import { Notice, plainText } from "../../ui/index.js";

/** For something that is due: says so if the keeper cannot do it. */
export function KeeperNote(subject: UseKeeperJobParameters) {
  const { data: job, error } = useKeeperJob(subject);
  if (error)
    return <Notice tone="warning">The automatic service is off or cannot be reached, so this may wait.</Notice>;
  if (job?.status !== "failing" && job?.status !== "waiting") return null;
  return (
    <Notice tone={job.status === "failing" ? "warning" : "info"} title="Not done yet. It will be tried again.">
      {plainText(job.reason ?? "")}
    </Notice>
  );
}
