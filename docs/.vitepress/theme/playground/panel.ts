import { button, type Control } from "./controls.ts"
import { element, write } from "./dom.ts"
import type { Timeline } from "./timeline.ts"

/** One run of the library, from a start to the abort of its signal. */
export interface Run {
  /** Does what the panel's main button says. */
  act(): void
  /** Called for each frame. Gives the figures to show, by label. */
  draw(): Record<string, number | string>
}

export interface PanelOptions {
  readonly controls: ReadonlyArray<Control<unknown>>
  /** The controls of options that are fixed once something is made, so that a change needs a new run. */
  readonly restartOn: ReadonlyArray<Control<unknown>>
  readonly action: string
  readonly timeline: Timeline
  /** What each kind of bar means. */
  readonly legend: Record<string, string>
  /** The call that the controls stand for. */
  readonly code: () => string
  readonly start: (signal: AbortSignal) => Run
}

/** Lays out a panel, and keeps a run going until the reader stops it or `signal` aborts. */
export const panel = (options: PanelOptions, signal: AbortSignal): HTMLElement => {
  const code = element("code", "", options.code())
  const figures = element("dl", "figures")
  const values = new Map<string, HTMLElement>()
  let current: { readonly run: Run; readonly controller: AbortController } | undefined

  const show = (run: Run): void => {
    for (const [label, value] of Object.entries(run.draw())) {
      if (!values.has(label)) {
        values.set(label, element("dd", ""))
        figures.append(element("div", "", element("dt", "", label), values.get(label)!))
      }
      write(values.get(label)!, String(value))
    }
  }

  const stop = (): void => {
    current?.controller.abort()
    if (current !== undefined) show(current.run)
    current = undefined
    write(toggle, "Start")
  }

  const start = (): Run => {
    stop()
    const controller = new AbortController()
    const run = options.start(controller.signal)
    const frame = (): void => {
      if (controller.signal.aborted) return
      show(run)
      requestAnimationFrame(frame)
    }
    current = { run, controller }
    write(toggle, "Stop")
    frame()
    return run
  }

  const toggle = button("Start", () => (current === undefined ? start() : stop()))
  const action = button(options.action, () => (current?.run ?? start()).act())
  const controls = element("div", "controls", ...options.controls.map((control) => control.node))
  controls.addEventListener("input", () => write(code, options.code()))
  for (const { node } of options.restartOn) node.addEventListener("input", () => current && start())
  signal.addEventListener("abort", stop)

  start()
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) stop()

  const legend = Object.entries(options.legend).map(([kind, meaning]) => {
    const swatch = element("i", "")
    swatch.dataset.kind = kind
    return element("span", "", swatch, meaning)
  })
  return element(
    "div",
    "playground",
    element("div", "toolbar", code, element("div", "buttons", action, toggle)),
    controls,
    options.timeline.node,
    element("div", "legend", ...legend),
    figures,
  )
}
