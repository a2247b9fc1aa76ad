/** Builds a panel, which runs until `signal` aborts. */
export type Mount = (signal: AbortSignal) => HTMLElement

/** Defines an element that shows a panel for as long as it is on the page. */
export const defineElement = (tag: string, load: () => Promise<{ readonly mount: Mount }>): void =>
  customElements.define(
    tag,
    class extends HTMLElement {
      private shown: AbortController | undefined

      async connectedCallback(): Promise<void> {
        const { signal } = (this.shown = new AbortController())
        const { mount } = await load()
        if (!signal.aborted) this.replaceChildren(mount(signal))
      }

      disconnectedCallback(): void {
        this.shown?.abort()
      }
    },
  )
