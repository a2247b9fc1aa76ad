export const element = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: ReadonlyArray<Node | string>
): HTMLElementTagNameMap[Tag] => {
  const made = document.createElement(tag)
  if (className !== "") made.className = className
  made.append(...children)
  return made
}

/** Leaves equal text alone, so that a reader's selection outlasts a frame. */
export const write = (node: Node, text: string): void => {
  if (node.textContent !== text) node.textContent = text
}
