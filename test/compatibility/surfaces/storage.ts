import { readFileSync } from "node:fs";
import solc from "solc";
import type { Artifact } from "../../../scripts/bindings/artifacts.js";

interface Variable {
  label: string;
  slot: string;
  offset: number;
  type: string;
}

interface Layout {
  storage: Variable[];
  types: Record<string, { label: string; numberOfBytes: string; members?: Variable[] }> | null;
}

interface Output {
  errors?: { severity: string; formattedMessage: string }[];
  contracts: Record<string, Record<string, { storageLayout: Layout }>>;
}

const accountStorageFile = "contracts/account/state/AccountStorage.sol";

/** solc leaves an ERC-7201 struct out of every layout, unless a contract declares it as a variable. */
const probe = `import {AccountStorage} from "${accountStorageFile}";
contract Erc7201Probe { AccountStorage account; }`;

/** Each contract's variables, and the fields of every struct that they lead to. */
export function listStorage(artifacts: Artifact[]): string[] {
  const deployable = artifacts.filter(({ bytecode }) => bytecode !== "0x");
  const { contracts } = analyse(deployable.map(({ sourceName }) => sourceName));
  const layouts = Object.values(contracts).flatMap((inFile) => Object.entries(inFile));
  const lines = layouts.flatMap(([contractName, { storageLayout }]) => {
    const { storage, types } = storageLayout;
    const describe = (holder: string, { label, slot, offset, type }: Variable) =>
      `${holder}: slot ${slot.padStart(2)}, offset ${String(offset).padStart(2)}: ${describeType(type)} ${label}`;
    function describeType(id: string) {
      const type = types?.[id];
      // The label of a value type or an enum does not say how wide it is.
      return /^t_(userDefinedValueType|enum)/.test(id) ? `${type?.label} (${type?.numberOfBytes} bytes)` : type?.label;
    }
    const fields = Object.values(types ?? {}).flatMap(({ label, members = [] }) =>
      members.map((member) => describe(label, member)),
    );
    const variables = contractName === "Erc7201Probe" ? [] : storage.map((one) => describe(contractName, one));
    return [...variables, ...fields];
  });
  const slot = /constant ACCOUNT_STORAGE_SLOT =\s+(0x\w+);/.exec(readFileSync(accountStorageFile, "utf8"))?.[1];
  return [...lines, `struct AccountStorage: begins at ${slot}`];
}

/** Asked for layouts alone, solc generates no code, and takes seconds instead of minutes. */
function analyse(files: string[]): Output {
  const sources = {
    ...Object.fromEntries(files.map((file) => [file, { content: readSource(file) }])),
    "Erc7201Probe.sol": { content: probe },
  };
  const outputSelection = Object.fromEntries(Object.keys(sources).map((file) => [file, { "*": ["storageLayout"] }]));
  const input = JSON.stringify({ language: "Solidity", sources, settings: { evmVersion: "cancun", outputSelection } });
  const output: Output = JSON.parse(
    solc.compile(input, { import: (file: string) => ({ contents: readSource(file) }) }),
  );
  const error = output.errors?.find(({ severity }) => severity === "error");
  if (error) throw new Error(error.formattedMessage);
  return output;
}

function readSource(file: string): string {
  return readFileSync(file.startsWith("contracts/") ? file : `node_modules/${file}`, "utf8");
}
