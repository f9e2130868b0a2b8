services:
  pool: { class: ./pool.ts#Pool, lifetime: singleton }
  repo: { class: ./repo.ts#Repo, deps: [pool] }
