import { createGroup } from "@millrace/promise"

const links: Record<string, Array<string>> = { home: ["about", "blog"], blog: ["post"] }

await using group = createGroup<string>({ concurrency: 2, taskTimeout: 10_000 })

function visit(page: string) {
  group.add(async () => {
    for (const link of links[page] ?? []) visit(link)
    return page
  })
}
visit("home")
console.log(await group.wait())

// The group is empty again, and ready for another round.
group.add(() => Promise.reject(new Error("gone")))
console.log((await group.settle()).map(({ status }) => status))
// Output:
// [ 'home', 'about', 'blog', 'post' ]
// [ 'rejected' ]
