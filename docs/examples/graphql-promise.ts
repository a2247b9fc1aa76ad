// Serves a GraphQL query for 1,000 posts with their authors from SQLite, without a batcher and with one.
import { createBatcher } from "@millrace/promise"
import { queryPosts, selectAuthors } from "./support/blog.ts"

const naive = await queryPosts((id) => selectAuthors([id]).get(id))

await using authors = createBatcher({ run: selectAuthors })
const batched = await queryPosts((id) => authors.load(id))

console.log(`Without the batcher: ${naive.posts} posts, ${naive.statements} SQL statements`)
console.log(`With the batcher: ${batched.posts} posts, ${batched.statements} SQL statements`)
console.log(`The same answer: ${naive.json === batched.json}`)

// Output:
// Without the batcher: 1000 posts, 1001 SQL statements
// With the batcher: 1000 posts, 4 SQL statements
// The same answer: true
