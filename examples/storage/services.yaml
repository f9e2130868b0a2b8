strict: true

services:
  backend:
    select:
      cases:
        memory: ./storage.js#MemoryStorage
        disk: ./storage.js#DiskStorage
  storage: { ref: backend, params: { type: memory }, lifetime: singleton }
  notes: { class: ./storage.js#Notes, deps: [storage] }
