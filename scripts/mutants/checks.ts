// Finds the checks in a Solidity source, and says how to switch each one off.
import { parse, visit } from "@solidity-parser/parser";
import type { ASTNode, BaseASTNode, Expression, Statement } from "@solidity-parser/parser/dist/src/ast-types";

export interface Check {
  /** The file, the function and the check's own text, so that it outlives edits around it. */
  name: string;
  path: string;
  /** What the check does when it fails, such as its `revert`. */
  refusal: string;
  start: number;
  end: number;
  /** A call is removed. An operand is forced to the value that lets the caller through. */
  removal: "call" | "false" | "true";
}

const REFUSAL = /^(revert\b|return (false|SIG_VALIDATION_FAILED|ERC1271_INVALID);)/;
const FAILURE_VALUE = /\b(SIG_VALIDATION_FAILED|ERC1271_INVALID)$/;
const GUARD_CALL = /^[\w.[\]]*?\b_?(require|check)[A-Z]\w*\(/;

export function findChecks(path: string, source: string): Check[] {
  const checks: Check[] = [];
  const textOf = (node: BaseASTNode) => source.slice(...spanOf(node)).replace(/\s+/g, " ");
  let scope = "";

  function add(node: BaseASTNode, removal: Check["removal"], refusal: string): void {
    const [start, end] = spanOf(node);
    const name = `${path.replace(/^contracts\//, "")} ${scope}: ${textOf(node)}`;
    const twins = checks.filter((check) => check.name === name || check.name.startsWith(`${name} #`)).length;
    checks.push({ name: twins ? `${name} #${twins + 1}` : name, path, refusal, start, end, removal });
  }

  function addOperands(condition: Expression, passing: boolean, refusal: string): void {
    for (const [operand, value] of operandsOf(condition, passing)) add(operand, value ? "true" : "false", refusal);
  }

  function addBranch(condition: Expression, body: Statement | null, passing: boolean): void {
    const last = body?.type === "Block" ? body.statements.at(-1) : body;
    if (last && REFUSAL.test(textOf(last))) addOperands(condition, passing, textOf(last));
  }

  visit(parse(source, { range: true }), {
    FunctionDefinition: (node) => {
      scope = node.name ?? (node.isConstructor ? "constructor" : "fallback");
    },
    ModifierDefinition: (node) => {
      scope = node.name;
    },
    IfStatement: (node) => {
      addBranch(node.condition, node.trueBody, false);
      addBranch(node.condition, node.falseBody, true);
    },
    Conditional: (node) => {
      if (FAILURE_VALUE.test(textOf(node.trueExpression))) addOperands(node.condition, false, "");
      else if (FAILURE_VALUE.test(textOf(node.falseExpression))) addOperands(node.condition, true, "");
    },
    ReturnStatement: ({ expression }) => {
      if (expression?.type === "BinaryOperation" && expression.operator === "&&") addOperands(expression, true, "");
    },
    ExpressionStatement: (node) => {
      // The parser also gives this type to the last clause of a `for`, which has no semicolon.
      if (node.range && textOf(node).endsWith(";") && GUARD_CALL.test(textOf(node))) add(node, "call", "");
    },
  });
  return checks;
}

/** Splits a condition into the operands that can each make it differ from `value` alone. */
function operandsOf(node: ASTNode, value: boolean): [ASTNode, boolean][] {
  if (node.type === "BinaryOperation" && node.operator === (value ? "&&" : "||")) {
    return [...operandsOf(node.left, value), ...operandsOf(node.right, value)];
  }
  let inner: [ASTNode, boolean][] = [];
  if (node.type === "UnaryOperation" && node.operator === "!") inner = operandsOf(node.subExpression, !value);
  if (node.type === "TupleExpression") inner = operandsOf(node.components[0] as ASTNode, value);
  return inner.length > 1 ? inner : [[node, value]];
}

function spanOf({ range, type }: BaseASTNode): [start: number, end: number] {
  if (!range) throw new Error(`The parser gave no position for a ${type}.`);
  return [range[0], range[1] + 1];
}
