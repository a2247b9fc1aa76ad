import { TextDecoder, TextEncoder } from "node:util"
import { portable } from "./portable.ts"
import { register } from "./runner.ts"

// jsdom leaves these out, and a server's messages need them.
Object.assign(globalThis, { TextDecoder, TextEncoder })

register(portable)
