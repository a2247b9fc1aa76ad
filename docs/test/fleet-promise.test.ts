import { testPageExample } from "./support/fleet.ts"

testPageExample("fleet-promise")
