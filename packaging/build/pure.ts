/**
 * In one file, `"sideEffects": false` no longer lets an application's bundler drop a module that it does not use. So
 * this says the same of each declaration that a bundler could take for more than a value.
 */
import type { AstNode, OutputPlugin, ProgramNode } from "rollup"

type Statement = ProgramNode["body"][number]
type Class = Extract<Statement, { type: "ClassDeclaration" }>
type Expression = Extract<Statement, { type: "ExpressionStatement" }>["expression"]

const open = "/* @__PURE__ */ (() => "

const span = (node: object): AstNode => node as AstNode

const isPlain = (node: { readonly type: string } | null | undefined, code: string): boolean => {
  const value = node as Expression | null | undefined
  switch (value?.type) {
    case undefined:
    case "Literal":
    case "Identifier":
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return true
    case "ObjectExpression":
      return value.properties.every((each) => each.type === "Property" && !each.computed && isPlain(each.value, code))
    case "CallExpression":
    case "NewExpression":
      return code.endsWith("__PURE__ */ ", span(value).start) && value.arguments.every((each) => isPlain(each, code))
    default:
      return false
  }
}

const isPlainClass = ({ body, superClass }: Class, code: string): boolean =>
  isPlain(superClass, code) && body.body.every((each) => each.type !== "StaticBlock" && !each.computed && !each.static)

/** The name of the function that `statement` declares, if `next` sets its prototype. */
const constructorIn = (statement: Statement, next: Statement | undefined, code: string): string | undefined => {
  const name = next && /^([\w$]+)\.prototype = /.exec(code.slice(span(next).start, span(next).end))?.[1]
  const declares = (head: string): boolean => code.startsWith(head, span(statement).start)
  return declares(`function ${name}(`) || declares(`const ${name} = function`) ? name : undefined
}

export const pureDeclarations: OutputPlugin = {
  name: "pure-declarations",
  renderChunk(code) {
    let text = ""
    let copied = 0
    const wrap = (first: object, before: string, after: string, last: object = first): void => {
      const [{ start }, { end }] = [span(first), span(last)]
      text += code.slice(copied, start) + before + code.slice(start, end) + after
      copied = end
    }

    const { body } = this.parse(code)
    for (const [index, statement] of body.entries()) {
      const name = constructorIn(statement, body[index + 1], code)
      if (name !== undefined) {
        wrap(statement, `const ${name} = ${open}{ `, ` return ${name} })();`, body[index + 1])
      } else if (statement.type === "ClassDeclaration" && !isPlainClass(statement, code)) {
        wrap(statement, `const ${statement.id.name} = ${open}`, ")();")
      } else if (statement.type === "VariableDeclaration") {
        for (const { init } of statement.declarations) if (!isPlain(init, code)) wrap(init!, `${open}(`, "))()")
      }
    }
    // No line has moved, so the source map holds.
    return { code: text + code.slice(copied), map: null }
  },
}
