import type { Abi, AbiParameter } from "viem";
import type { Artifact } from "../../../scripts/bindings/artifacts.js";

/** With the names of parameters, since viem and ethers give them to the fields of results, events and tuples. */
export function listAbis(artifacts: Artifact[]): string[] {
  return artifacts.flatMap(({ contractName, abi }) => abi.map((item) => `${contractName}: ${formatItem(item)}`));
}

function formatItem(item: Abi[number]): string {
  switch (item.type) {
    case "function": {
      const results = item.outputs.length > 0 ? ` returns ${formatList(item.outputs)}` : "";
      return `function ${item.name}${formatList(item.inputs)} ${item.stateMutability}${results}`;
    }
    case "event":
      return `event ${item.name}${formatList(item.inputs)}${item.anonymous ? " anonymous" : ""}`;
    case "error":
      return `error ${item.name}${formatList(item.inputs)}`;
    case "constructor":
      return `constructor${formatList(item.inputs)} ${item.stateMutability}`;
    default:
      return `${item.type}() ${item.stateMutability}`;
  }
}

function formatList(parameters: readonly (AbiParameter & { indexed?: boolean | undefined })[]): string {
  const formatted = parameters.map((parameter) => {
    const type =
      "components" in parameter ? parameter.type.replace("tuple", formatList(parameter.components)) : parameter.type;
    return [type, parameter.indexed && "indexed", parameter.name].filter(Boolean).join(" ");
  });
  return `(${formatted.join(", ")})`;
}
