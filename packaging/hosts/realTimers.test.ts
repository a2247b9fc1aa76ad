import { portable } from "./portable.ts"
import { register } from "./runner.ts"
import { system } from "./system.ts"

register({ ...portable, ...system })
