# yaml-language-server: $schema=../dist/scenario.schema.json
schema: 1
name: First look
topology: spatial:50:150
radio: esp-now
loss: 10%
runs: 20
