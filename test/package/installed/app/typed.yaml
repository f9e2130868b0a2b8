version: 1
services:
  greeter: { class: ./typed-greeter.ts#Greeter, params: { name: Ada }, lifetime: singleton }
